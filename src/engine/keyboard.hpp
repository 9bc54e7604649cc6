#pragma once

#include <array>
#include <bitset>
#include <cstdint>

#include "engine/notes.hpp"
#include "engine/parameters.hpp"
#include "piano/reed_bar.hpp"

namespace reedbar {

/// The keys and the three pedals: which reed a note plays, how hard, and what holds its damper up. Audio thread.
class Keyboard {
 public:
  /// All outlive it. The player settings are read from `values` as they are needed.
  Keyboard(piano::ReedBar& reeds, Notes& notes, const ParameterValues& values) noexcept
      : reeds_(reeds), notes_(notes), values_(values) {}

  /// `velocity` is MIDI's, with any fraction that CC88 gave it.
  void note_on(int channel, int note, float velocity) noexcept;
  void note_off(int channel, int note, int release_velocity) noexcept;
  void lift_keys(int channel) noexcept;

  /// Blows between two calls fall together, and the hardest counts.
  void time_passes() noexcept { ++moment_; }

  void set_sustain(int value) noexcept;
  void set_sostenuto(bool down) noexcept;
  void set_soft_pedal(int value) noexcept;
  void lift_pedals() noexcept;

  /// Applies the pedals afresh, after their settings have changed.
  void update_dampers() noexcept;

  /// For after the reeds are reset: no key is down, and the sustain pedal is where it was.
  void forget_keys() noexcept;

  int keys_down() const noexcept { return keys_down_; }
  const std::bitset<128>& held_notes() const noexcept { return held_notes_; }
  int sustain_value() const noexcept { return sustain_value_; }
  float sustain_lift() const noexcept { return sustain_lift_; }
  std::uint32_t strikes() const noexcept { return strikes_; }
  int last_key() const noexcept { return last_key_; }
  int last_velocity() const noexcept { return last_velocity_; }
  float last_blow() const noexcept { return last_blow_; }

 private:
  bool playable(int key) const noexcept;

  piano::ReedBar& reeds_;
  Notes& notes_;
  const ParameterValues& values_;

  // What each channel's note pressed, or 0: it must release that even if `transpose` has moved since.
  struct Pressed {
    std::uint8_t key = 0, reed = 0;
  };
  std::array<std::array<Pressed, 128>, midi::channel_count> pressed_{};
  std::array<std::uint16_t, piano::reed_numbers> fingers_{};  // Notes that hold each reed's damper up.
  std::bitset<piano::reed_numbers> caught_;                   // By the sostenuto pedal.
  std::bitset<128> held_notes_;                               // On any channel.
  int keys_down_ = 0;

  struct Blow {
    std::uint64_t moment = 0;
    float strength = 0;
  };
  std::array<Blow, piano::reed_numbers> blows_{};  // The last on each reed.
  std::uint64_t moment_ = 0;

  int sustain_value_ = -1;
  float sustain_lift_ = 0;
  bool sostenuto_down_ = false;
  float soft_pedal_ = 0;

  std::uint32_t strikes_ = 0;
  int last_key_ = 0;
  int last_velocity_ = 0;
  float last_blow_ = 0;
};

}  // namespace reedbar
