#include "server/stage/mapping.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/parameters.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::server {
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
  constexpr std::array reserved{0, 32, 64, 88, 98, 99, 100, 101};
  constexpr int first_mode_message = 120;
  return controller >= 0 && controller < first_mode_message && std::ranges::count(reserved, controller) == 0;
}

bool SoftTakeover::follows(float knob, float held) {
  constexpr float near = 2.F / 127;  // Two steps of a CC: too little to hear as a jump.
  const float before = last_knob_.value_or(knob);
  last_knob_ = knob;
  if (left_at_ == held) return true;
  left_at_.reset();
  return std::abs(knob - held) <= near || (before - held) * (knob - held) <= 0;
}

}  // namespace reedbar::server
