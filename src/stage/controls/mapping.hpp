#pragma once

#include <string>
#include <string_view>

namespace reedbar::stage {

enum class ControlKind { cc, cc14, nrpn, note, program };
enum class ControlMode { absolute, toggle, latching, relative_64, relative_0 };

/// A MIDI controller that is bound to a parameter or an action.
struct Mapping {
  std::string target;  // A parameter's id, or preset_next, preset_previous or panic.
  int channel = 0;     // 1 to 16, or 0 for any.
  int number = 0;      // Of a 14-bit pair, the lower.
  ControlKind kind = ControlKind::cc;
  ControlMode mode = ControlMode::absolute;

  bool operator==(const Mapping&) const = default;
};

inline constexpr int fine_controller_offset = 32;
inline constexpr int max_14_bit_value = 16383;

/// As commands and files spell them.
std::string_view name_of(ControlKind kind);
std::string_view name_of(ControlMode mode);

/// They ignore letter case, and throw text::InputError with the cause alone.
ControlKind require_control_kind(std::string_view name);
ControlMode require_control_mode(std::string_view name);
std::string require_target(std::string_view id);

/// Returns it, or throws text::InputError if its number, kind, mode and target do not go together.
Mapping require_workable(Mapping mapping);

ControlMode usual_mode(ControlKind kind);

/// "CC 7", "NRPN 300".
std::string control_name(const Mapping& mapping);

/// Whether one message could be for both.
bool share_a_control(const Mapping& a, const Mapping& b);

/// The address, after "/reedbar", of a target that is an action; empty for a parameter.
std::string_view action_leaf(std::string_view target);

/// Whether the target is an action or a switch; and whether a press can work it, which steps through a choice too.
bool is_two_way(std::string_view target);
bool takes_presses(std::string_view target);

/// False for what keyboards send unasked or cannot do without: bank select, the sustain pedal, high-resolution
/// velocity, parameter numbers and the mode messages.
bool is_learnable(int controller);

}  // namespace reedbar::stage
