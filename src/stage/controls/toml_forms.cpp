#include "stage/controls/toml_forms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "text/words.hpp"

namespace reedbar::stage {
namespace {

using RoleName = std::pair<std::string_view, bool DeviceRoles::*>;
constexpr RoleName role_names[] = {
    {"notes", &DeviceRoles::notes}, {"controllers", &DeviceRoles::controllers}, {"programs", &DeviceRoles::programs}};

// The first release had only CCs, under this key.
constexpr std::string_view stored_cc_key = "controller";

ControlKind kind_of_key(const std::string& key) try {
  return key == stored_cc_key ? ControlKind::cc : require_control_kind(key);
} catch (const text::InputError&) {
  throw text::InputError("unknown key " + text::in_quotes(key) +
                         "; it is cc, cc14, nrpn, note, program, channel or mode");
}

}  // namespace

Mapping read_mapping(const std::string& target, const formats::TomlValue& table) {
  return table.placing_errors([&] {
    Mapping mapping{target};
    std::optional<ControlMode> mode;
    int controls = 0;
    for (const auto& [spelt, node] : table.table()) {
      const std::string key = text::lower_case(spelt);
      const formats::TomlValue value(key, node);
      if (key == "channel") {
        mapping.channel = value.whole(0, 16);
      } else if (key == "mode") {
        mode = require_control_mode(value.text());
      } else if (key != "target") {
        mapping.kind = kind_of_key(key);
        mapping.number = value.whole(0, max_14_bit_value);
        ++controls;
      }
    }
    if (controls != 1) table.fail("it must have exactly one of cc, cc14, nrpn, note and program");
    mapping.mode = mode.value_or(usual_mode(mapping.kind));
    return require_workable(mapping);
  });
}

std::string format_mapping(const Mapping& mapping) {
  return fmt::format("target = {}\nchannel = {}\n{} = {}\nmode = \"{}\"\n", formats::toml_string(mapping.target),
                     mapping.channel, mapping.kind == ControlKind::cc ? stored_cc_key : name_of(mapping.kind),
                     mapping.number, name_of(mapping.mode));
}

DeviceRoles read_roles(const formats::TomlValue& list) {
  DeviceRoles roles{false, false, false};
  for (const std::string& word : list.texts(std::size(role_names))) {
    const auto* role = std::ranges::find(role_names, text::lower_case(word), &RoleName::first);
    if (role == std::end(role_names)) list.fail(text::in_quotes(word) + " is not notes, controllers or programs");
    roles.*role->second = true;
  }
  return roles;
}

std::string format_roles(DeviceRoles roles) {
  std::string list;
  for (const auto& [name, role] : role_names) {
    if (roles.*role) list += fmt::format("{}\"{}\"", list.empty() ? "" : ", ", name);
  }
  return '[' + list + ']';
}

}  // namespace reedbar::stage
