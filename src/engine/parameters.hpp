#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

// The one table behind LV2 ports, OSC addresses, --set, presets, both panels and the reference page.
namespace reedbar {

// clang-format off
/// LV2 port indices follow this order, so a new parameter goes at the end.
enum class Param {
  volume, trem_rate, trem_depth, speaker,
  pickup, bark, hammer, decay, noise, age, mlp,
  drive_on, drive_gain, drive_tone, drive_level,
  circuit, circuit_1, circuit_2, circuit_3, circuit_4, circuit_level,
  tube_on, tube_drive, tube_bass, tube_mid, tube_treble, tube_presence, tube_bright, tube_voicing, tube_type,
  tube_sag, tube_microphonics, tube_ghost, tube_level,
  reverb_mix, reverb_decay, reverb_size, width, level,
  tuning, transpose, full_range, dynamics, velocity_curve, velocity_max, release_velocity,
  pedal_invert, pedal_min, pedal_max, midi_channel,
  trem_sync, circuit_on, circuit_place, circuit_sync,
  circuit_b, circuit_b_1, circuit_b_2, circuit_b_3, circuit_b_4, circuit_b_level, circuit_b_on, circuit_b_place,
  circuit_b_sync,
  circuit_c, circuit_c_1, circuit_c_2, circuit_c_3, circuit_c_4, circuit_c_level, circuit_c_on, circuit_c_place,
  circuit_c_sync,
  cabinet, pan_depth, master, mute, limiter, tails,
  key_low, key_high, mpe, midi_volume, midi_programs,
  aux, model,
};
// clang-format on
inline constexpr std::size_t parameter_count = static_cast<std::size_t>(Param::model) + 1;

/// The values of `model` beside the EP200. Without a voicing file, the last is the EP200 too.
inline constexpr float model_200a = 1, model_file = 2;

enum class Group { piano, voicing, overdrive, circuit, circuit_b, circuit_c, tube, cabinet, output, player };
enum class Kind { continuous, integer, toggle, choice };
enum class Taper { linear, logarithmic };
enum class Measure { none, hertz, decibels, seconds, semitones };

struct GroupInfo {
  Group group;
  std::string_view id;
  std::string_view name;
  std::optional<Param> power = {};       // The parameter that turns the unit off at 0.
  std::optional<Param> footswitch = {};  // Where `power` chooses among pedals: bypasses the one that is chosen.
};

/// The parameters of one circuit slot.
struct SlotParams {
  Group group;
  Param circuit;
  std::array<Param, 4> knobs;
  Param level, on, place, sync;
};

// clang-format off
#define REEDBAR_SLOT(id) \
  SlotParams{Group::id, Param::id, {Param::id##_1, Param::id##_2, Param::id##_3, Param::id##_4}, \
             Param::id##_level, Param::id##_on, Param::id##_place, Param::id##_sync}
// clang-format on
inline constexpr std::array slots{REEDBAR_SLOT(circuit), REEDBAR_SLOT(circuit_b), REEDBAR_SLOT(circuit_c)};
#undef REEDBAR_SLOT

struct Range {
  Kind kind;
  float minimum, maximum, default_value;
  Measure unit = Measure::none;
  Taper taper = Taper::linear;
  std::span<const std::string_view> choices = {};  // The names of 0, 1, 2…
};

struct Parameter : Range {
  Param param;
  std::string_view id;
  Group group;
  std::string_view name;   // Stands alone, as in a host's list: "Tube Bass".
  std::string_view label;  // Under its group's heading: "Bass".
  std::string_view description;

  /// Player settings belong to the keyboard and the hands, not to the sound. Every preset plays on the one piano.
  bool in_presets() const noexcept { return group != Group::player && param != Param::model; }

  /// The nearest allowed value; the default for NaN.
  float clamped(float value) const noexcept;

  /// Between a fader's 0 to 1 and the value, through the taper.
  float from_fader(float position) const noexcept;
  float to_fader(float value) const noexcept;

  /// For people: "5.63 Hz", "on", "Vox".
  std::string display(float value) const;

  /// Reads a number within the range, a choice's name, or on/off. Throws text::InputError with the cause alone.
  float parse(std::string_view word) const;
};

std::span<const Parameter, parameter_count> parameters() noexcept;
std::span<const GroupInfo> groups() noexcept;
std::string_view unit_symbol(Measure unit) noexcept;
std::string_view kind_name(Kind kind) noexcept;

inline const Parameter& parameter(Param param) noexcept { return parameters()[static_cast<std::size_t>(param)]; }
inline const GroupInfo& group_info(Group group) noexcept { return groups()[static_cast<std::size_t>(group)]; }

/// How many quarter notes a choice of `trem_sync` or of a slot's sync lasts; 0 for Free.
double quarter_notes(float sync) noexcept;

/// Null if no parameter has exactly that id.
const Parameter* find_parameter(std::string_view id) noexcept;

/// Ignores letter case. Throws text::InputError, with the cause alone, suggesting the nearest id.
const Parameter& require_parameter(std::string_view id);

/// A value for every parameter, always within its range. It never allocates.
class ParameterValues {
 public:
  /// The defaults.
  ParameterValues() noexcept;

  float operator[](Param param) const noexcept { return values_[static_cast<std::size_t>(param)]; }
  void set(Param param, float value) noexcept;

  /// Whether the group's unit is switched on; true for a group that has no switch.
  bool is_on(Group group) const noexcept;

  /// Takes what a preset holds from `sound`, and keeps the player settings.
  void take_sound(const ParameterValues& sound) noexcept;

  /// Applies "ID=VALUE". Throws text::InputError.
  void assign(std::string_view assignment);

  bool operator==(const ParameterValues&) const = default;

 private:
  std::array<float, parameter_count> values_{};
};

}  // namespace reedbar
