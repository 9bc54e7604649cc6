#include "stage/mapping.hpp"

#include <algorithm>
#include <array>
#include <cmath>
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

}  // namespace

std::string require_target(std::string_view id) {
  std::vector<std::string_view> known;
  for (const Parameter& row : parameters()) known.push_back(row.id);
  for (const auto& [name, leaf] : actions) known.push_back(name);
  std::string target = text::lower_case(id);
  if (std::ranges::find(known, target) != known.end()) return target;
  throw text::InputError("unknown parameter or action " + text::in_quotes(id) + text::suggestion(id, known));
}

std::string_view action_leaf(std::string_view target) {
  for (const auto& [name, leaf] : actions) {
    if (name == target) return leaf;
  }
  return {};
}

bool is_learnable(int controller) {
  using namespace midi;
  constexpr std::array reserved{bank_select,      bank_select_fine,  sustain,        velocity_prefix,
                                unregistered_low, unregistered_high, registered_low, registered_high};
  return controller >= 0 && controller < all_sound_off && std::ranges::count(reserved, controller) == 0;
}

bool SoftTakeover::follows(float knob, float held) {
  constexpr float near = 2.F / 127;  // Two steps of a CC: too little to hear as a jump.
  const float before = last_knob_.value_or(knob);
  last_knob_ = knob;
  if (left_at_ == held) return true;
  left_at_.reset();
  return std::abs(knob - held) <= near || (before - held) * (knob - held) <= 0;
}

}  // namespace reedbar::stage
