#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace reedbar::stage {

/// A MIDI controller that is bound to a parameter or an action.
struct Mapping {
  std::string target;  // A parameter's id, or preset_next, preset_previous or panic.
  int channel = 0;     // 1 to 16, or 0 for any.
  int controller = 0;

  bool operator==(const Mapping&) const = default;
};

/// The target's id as it is stored, whatever its letter case. Throws text::InputError, suggesting the nearest.
std::string require_target(std::string_view id);

/// The address, after "/reedbar", of a target that is an action; empty for a parameter.
std::string_view action_leaf(std::string_view target);

/// False for what keyboards send unasked or cannot do without: bank select, the sustain pedal, high-resolution
/// velocity, parameter numbers and the mode messages.
bool is_learnable(int controller);

/// Keeps a knob from making its parameter jump: it takes hold only once it has come to where the parameter is.
/// All positions are from 0 to 1.
class SoftTakeover {
 public:
  /// Whether the parameter, now at `held`, should follow the knob to `knob`.
  bool follows(float knob, float held);

  /// Where the parameter went. If it is found elsewhere next time, something else has moved it.
  void left_at(float held) { left_at_ = held; }

 private:
  std::optional<float> last_knob_;
  std::optional<float> left_at_;
};

}  // namespace reedbar::stage
