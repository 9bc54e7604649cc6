#include "server/configuration.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/midi.hpp"
#include "files/disk.hpp"
#include "files/folders.hpp"
#include "server/stage/mapping.hpp"
#include "server/state/toml_value.hpp"
#include "server/web/pin.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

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
    KEY(network, lan, into.network.lan = value.boolean()),
    KEY(network, listen, into.network.listen = require_address(value.text())),
    KEY(network, allow, into.network.allow = subnets(value)),
    KEY(network, osc_port, into.network.osc_port = port_number(value)),
    KEY(network, http_port, into.network.http_port = port_number(value)),
    KEY(network, pin, into.network.pin = pin(value)),
    KEY(sound, set_list, into.configured_sound.set_list = value.text()),
    KEY(sound, preset, into.configured_sound.preset = value.text()),
    KEY(sound, voicing, into.configured_sound.voicing = value.text()),
    KEY(sound, scale, into.configured_sound.scale = value.text()),
    KEY(sound, circuit, into.configured_sound.circuit = value.text()),
};
#undef KEY

constexpr std::string_view sections[] = {"jack", "network", "sound", "parameters", "controllers"};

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
  throw text::InputError(files::place_of(key.source()),
                         "unknown key " + text::in_quotes(key) + (hint.empty() ? text::suggestion(key, known) : hint));
}

void read_controller(const toml::key& key, const TomlValue& value, Settings& into) {
  const int number = value.whole(0, midi::max_data);
  if (!is_learnable(number)) value.fail(fmt::format("CC {} has a fixed meaning, and cannot be mapped", number));
  for (const auto& [target, taken] : into.controllers) {
    if (taken == number) value.fail(fmt::format("CC {} already works {}", number, target));
  }
  into.controllers.emplace_back(require_target(key), number);
}

void read_entry(std::string_view section, const toml::key& key, const TomlValue& value, Settings& into) {
  if (section == "controllers") return read_controller(key, value, into);
  if (section == "parameters") {
    ParameterValues values;
    const Param param = files::read_parameter(key, value.node(), values).param;
    into.configured_sound.values.emplace_back(param, values[param]);
    return;
  }
  for (const Key& known : keys) {
    if (known.section == section && text::equal_ignoring_case(known.name, key)) return known.read(value, into);
  }
  refuse_key(key, section);
}

}  // namespace

Settings parse_configuration(std::string_view bytes, const std::filesystem::path& file) {
  Settings settings;
  for (const auto& [heading, entries] : files::parse_toml(bytes, file.string())) {
    const std::string section = text::lower_case(heading);
    if (std::ranges::count(sections, section) == 0) refuse_key(heading, "");
    const TomlValue table(section, entries);
    for (const auto& entry : table.table()) {
      const TomlValue value(std::string(entry.first.str()), entry.second);
      value.placing_errors([&] { read_entry(section, entry.first, value, settings); });
    }
  }
  StartingSound& sound = settings.configured_sound;
  for (std::filesystem::path* path : {&sound.voicing, &sound.scale, &sound.circuit}) {
    if (!path->empty()) *path = file.parent_path() / *path;
  }
  return settings;
}

std::filesystem::path configuration_file(const std::string& given) {
  if (!given.empty()) return given;
  const std::filesystem::path folder = files::default_config_folder();
  std::error_code ignored;
  return !folder.empty() && std::filesystem::exists(folder / "config.toml", ignored) ? folder / "config.toml" : "";
}

Settings read_configuration(const std::filesystem::path& file) {
  return file.empty() ? Settings{} : parse_configuration(files::read_bytes(file, files::max_toml_bytes), file);
}

IpAddress require_address(std::string_view word) {
  if (const auto address = IpAddress::parse(word == "localhost" ? "127.0.0.1" : text::trimmed(word))) return *address;
  throw text::InputError(text::in_quotes(word) + " is not an IP address such as 127.0.0.1, 0.0.0.0 or ::");
}

Subnet require_subnet(std::string_view word) {
  if (const auto subnet = Subnet::parse(text::trimmed(word))) return *subnet;
  throw text::InputError(text::in_quotes(word) + " is not an address or a subnet such as 192.168.1.0/24");
}

std::string require_client_name(std::string_view word) {
  constexpr std::size_t max_bytes = 60;  // JACK's 63, less the "-01" that it adds to a second client of a name.
  if (!word.empty() && word.size() <= max_bytes && word.find(':') == std::string_view::npos) return std::string(word);
  throw text::InputError(text::in_quotes(word) + " will not do for JACK: a name has 1 to 60 characters and no colon");
}

}  // namespace reedbar::server
