#include "server/configuration_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/midi.hpp"
#include "formats/toml_value.hpp"
#include "server/configuration.hpp"
#include "server/web/pin.hpp"
#include "stage/controls/toml_forms.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

using formats::TomlValue;

constexpr std::size_t max_list_items = 64;

std::uint16_t port_number(const TomlValue& value) { return static_cast<std::uint16_t>(value.whole(0, UINT16_MAX)); }

std::vector<Subnet> subnets(const TomlValue& value) {
  std::vector<Subnet> read;
  for (const TomlValue& item : value.list(max_list_items)) {
    read.push_back(item.placing_errors([&] { return require_subnet(item.text()); }));
  }
  return read;
}

std::string pin(const TomlValue& value) {
  const auto* number = value.node().as_integer();
  std::string digits = number != nullptr ? std::to_string(number->get()) : value.text();
  if (!is_valid_pin(digits)) value.fail("it must be 4 to 12 digits");
  return digits;
}

struct Key {
  std::string_view section, name;
  void (*read)(const TomlValue& value, Settings& into);
};

// clang-format off
#define KEY(section, name, statement) Key{#section, #name, [](const TomlValue& value, Settings& into) { statement; }}
// clang-format on
constexpr Key keys[] = {
    KEY(jack, name, into.jack.name = require_client_name(value.text())),
    KEY(jack, outputs, into.jack.outputs = value.texts(2)),
    KEY(jack, keyboards, into.jack.keyboards = value.texts(max_list_items)),
    KEY(jack, ignore, into.jack.ignore = value.texts(max_list_items)),
    KEY(midi, program_channel, into.configured_sound.program_channel = value.whole(0, 16)),
    KEY(network, lan, into.network.lan = value.boolean()),
    KEY(network, listen, into.network.listen = require_address(value.text())),
    KEY(network, allow, into.network.allow = subnets(value)),
    KEY(network, osc_port, into.network.osc_port = port_number(value)),
    KEY(network, http_port, into.network.http_port = port_number(value)),
    KEY(network, pin, into.network.pin = pin(value)),
    KEY(sound, set_list, into.configured_sound.set_list = value.text()),
    KEY(sound, preset, into.configured_sound.preset = value.text()),
    KEY(sound, voicing, into.configured_sound.paths[Asset::voicing] = value.text()),
    KEY(sound, scale, into.configured_sound.paths[Asset::scale] = value.text()),
    KEY(sound, circuit, into.configured_sound.paths[Asset::circuit] = value.text()),
    KEY(sound, circuit_b, into.configured_sound.paths[Asset::circuit_b] = value.text()),
    KEY(sound, circuit_c, into.configured_sound.paths[Asset::circuit_c] = value.text()),
    KEY(sound, cabinet, into.configured_sound.paths[Asset::cabinet] = value.text()),
};
#undef KEY

constexpr std::string_view sections[] = {"jack", "midi", "devices", "network", "sound", "parameters", "controllers"};

[[noreturn]] void refuse_key(const toml::key& key, std::string_view section) {
  std::vector<std::string_view> known;
  std::string hint;
  for (const Key& candidate : keys) {
    if (candidate.section == section) known.push_back(candidate.name);
    if (text::equal_ignoring_case(candidate.name, key)) {
      hint = fmt::format("; it belongs under [{}]", candidate.section);
    }
  }
  if (section.empty()) known.assign(std::begin(sections), std::end(sections));
  if (find_parameter(key) != nullptr && hint.empty()) hint = "; it belongs under [parameters]";
  throw text::InputError(formats::place_of(key.source()),
                         "unknown key " + text::in_quotes(key) + (hint.empty() ? text::suggestion(key, known) : hint));
}

const Key* find_key(std::string_view name) {
  const auto* key =
      std::ranges::find_if(keys, [&](const Key& known) { return text::equal_ignoring_case(known.name, name); });
  return key != std::end(keys) ? key : nullptr;
}

void add_controller(const Mapping& mapping, const TomlValue& value, Settings& into) {
  for (const Mapping& taken : into.controllers) {
    if (share_a_control(taken, mapping)) value.fail(control_name(taken) + " already works " + taken.target);
  }
  into.controllers.push_back(mapping);
}

void read_device(const toml::key& key, const TomlValue& value, Settings& into) {
  if (into.devices.size() == DeviceLimits::max_limits) {
    value.fail(fmt::format("at most {} devices can be limited", DeviceLimits::max_limits));
  }
  into.devices.push_back({require_device_name(std::string(key.str())), read_roles(value)});
}

// [controllers] is the file's last table, so a line that is added at the end lands in it.
std::string read_controller(const toml::key& key, const TomlValue& value, Settings& into) {
  const Parameter* const row = find_parameter(key);
  if (row == nullptr && find_key(key) != nullptr) refuse_key(key, "controllers");
  if (value.node().is_table()) {
    add_controller(read_mapping(require_target(key), value), value, into);
    return "";
  }
  const std::string hint = row != nullptr ? "; to set its value, move the line under [parameters]" : "";
  int number = 0;
  try {
    number = value.whole(0, midi::max_data);
  } catch (const text::InputError& error) {
    throw text::InputError(error.place(), error.cause() + hint);
  }
  const auto as_value = static_cast<float>(number);
  const bool may_be_a_value = row != nullptr && !row->in_presets() && row->clamped(as_value) == as_value;
  if (!is_learnable(number)) {
    value.fail(fmt::format("CC {} has a fixed meaning, and cannot be mapped{}", number, may_be_a_value ? hint : ""));
  }
  add_controller({require_target(key), 0, number}, value, into);
  return may_be_a_value ? fmt::format("under [controllers] this has CC {} work {}{}", number, row->id, hint) : "";
}

}  // namespace

std::string require_section(const toml::key& heading, const toml::node& entries) {
  std::string section = text::lower_case(heading);
  if (std::ranges::count(sections, section) == 0) refuse_key(heading, "");
  TomlValue(section, entries).table();
  return section;
}

std::string read_entry(std::string_view section, const toml::key& key, const toml::node& node, Settings& into) {
  const TomlValue value(std::string(key.str()), node);
  return value.placing_errors([&]() -> std::string {
    if (section == "controllers") return read_controller(key, value, into);
    const Key* const known = find_key(key);
    if (section == "devices") {
      read_device(key, value, into);
    } else if (section == "parameters" && (known == nullptr || find_parameter(key) != nullptr)) {
      ParameterValues values;
      const Param param = formats::read_parameter(key, node, values).param;
      into.configured_sound.values.emplace_back(param, values[param]);
    } else if (known != nullptr && known->section == section) {
      known->read(value, into);
    } else {
      refuse_key(key, section);
    }
    return "";
  });
}

bool is_network_key(std::string_view name) { return find_key(name) != nullptr && find_key(name)->section == "network"; }

}  // namespace reedbar::server
