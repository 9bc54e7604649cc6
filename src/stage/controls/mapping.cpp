#include "stage/controls/mapping.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "engine/midi.hpp"
#include "engine/parameters.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 3> actions{
    {{"preset_next", "/preset/next"}, {"preset_previous", "/preset/previous"}, {"panic", "/panic"}}};

constexpr std::string_view control_kind_names[] = {"cc", "cc14", "nrpn", "note", "program"};
constexpr std::string_view control_mode_names[] = {"absolute", "toggle", "latching", "relative_64", "relative_0"};

std::size_t require_among(std::string_view word, std::span<const std::string_view> known, std::string_view noun) {
  std::string list;
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (text::equal_ignoring_case(word, known[i])) return i;
    list.append(i == 0 ? "" : ", ").append(known[i]);
  }
  throw text::InputError(fmt::format("unknown {} {}; it is one of {}", noun, text::in_quotes(word), list));
}

void require_number(const Mapping& mapping) {
  const bool is_pair = mapping.kind == ControlKind::cc14;
  const int lowest = is_pair ? 1 : 0;
  int highest = mapping.kind == ControlKind::nrpn ? max_14_bit_value - 1 : midi::max_data;  // The last means none.
  if (is_pair) highest = fine_controller_offset - 1;
  if (mapping.number < lowest || mapping.number > highest) {
    throw text::InputError(fmt::format("{} must be from {} to {}", name_of(mapping.kind), lowest, highest));
  }
  if (mapping.kind == ControlKind::cc && !is_learnable(mapping.number)) {
    throw text::InputError(control_name(mapping) + " has a fixed meaning, and cannot be mapped");
  }
}

}  // namespace

std::string_view name_of(ControlKind kind) { return control_kind_names[static_cast<std::size_t>(kind)]; }
std::string_view name_of(ControlMode mode) { return control_mode_names[static_cast<std::size_t>(mode)]; }

ControlKind require_control_kind(std::string_view name) {
  return static_cast<ControlKind>(require_among(name, control_kind_names, "kind of controller"));
}

ControlMode require_control_mode(std::string_view name) {
  return static_cast<ControlMode>(require_among(name, control_mode_names, "mode"));
}

std::string require_target(std::string_view id) {
  std::vector<std::string_view> known;
  for (const Parameter& row : parameters()) known.push_back(row.id);
  for (const auto& [name, leaf] : actions) known.push_back(name);
  std::string target = text::lower_case(id);
  if (std::ranges::find(known, target) != known.end()) return target;
  throw text::InputError("unknown parameter or action " + text::in_quotes(id) + text::suggestion(id, known));
}

Mapping require_workable(Mapping mapping) {
  require_number(mapping);
  const bool is_button = usual_mode(mapping.kind) == ControlMode::toggle;
  const bool is_pressed = is_button || mapping.mode == ControlMode::toggle || mapping.mode == ControlMode::latching;
  const bool is_relative = mapping.mode == ControlMode::relative_64 || mapping.mode == ControlMode::relative_0;
  if (is_pressed && !takes_presses(mapping.target)) {
    throw text::InputError(mapping.target + " needs a knob: a press works only a switch, a choice or an action");
  }
  if (is_relative && find_parameter(mapping.target) == nullptr) {
    throw text::InputError(mapping.target + " needs a press, not an encoder");
  }
  if ((is_relative && (is_button || mapping.kind == ControlKind::cc14)) ||
      (mapping.kind == ControlKind::program && mapping.mode != ControlMode::toggle)) {
    throw text::InputError(fmt::format("{} cannot be {}", control_name(mapping), name_of(mapping.mode)));
  }
  return mapping;
}

ControlMode usual_mode(ControlKind kind) {
  return kind == ControlKind::note || kind == ControlKind::program ? ControlMode::toggle : ControlMode::absolute;
}

std::string control_name(const Mapping& mapping) {
  constexpr std::string_view nouns[] = {"CC", "14-bit CC", "NRPN", "note", "program"};
  return fmt::format("{} {}", nouns[static_cast<std::size_t>(mapping.kind)], mapping.number);
}

bool share_a_control(const Mapping& a, const Mapping& b) {
  const auto is_half_of = [](const Mapping& half, const Mapping& pair) {
    return half.kind == ControlKind::cc && pair.kind == ControlKind::cc14 &&
           (half.number == pair.number || half.number == pair.number + fine_controller_offset);
  };
  return (a.channel == b.channel || a.channel == 0 || b.channel == 0) &&
         ((a.kind == b.kind && a.number == b.number) || is_half_of(a, b) || is_half_of(b, a));
}

std::string_view action_leaf(std::string_view target) {
  for (const auto& [name, leaf] : actions) {
    if (name == target) return leaf;
  }
  return {};
}

bool is_two_way(std::string_view target) {
  const Parameter* row = find_parameter(target);
  return row == nullptr || row->kind == Kind::toggle;
}

bool takes_presses(std::string_view target) {
  return is_two_way(target) || find_parameter(target)->kind == Kind::choice;
}

bool is_learnable(int controller) {
  using namespace midi;
  constexpr std::array reserved{bank_select,      bank_select_fine,  sustain,        velocity_prefix,
                                unregistered_low, unregistered_high, registered_low, registered_high};
  return controller >= 0 && controller < all_sound_off && std::ranges::count(reserved, controller) == 0;
}

}  // namespace reedbar::stage
