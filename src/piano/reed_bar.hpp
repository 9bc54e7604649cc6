#pragma once

#include "dsp/isa.hpp"
#include "piano/voicing.hpp"

namespace reedbar::piano {

inline constexpr int lowest_key = 21;
inline constexpr int highest_key = 108;

enum class PickupLaw { slot, gap };

struct ReedSettings {
  PickupLaw pickup = PickupLaw::slot;
  float bark = 0.5F;
  float hammer = 0.5F;
  float decay = 1;
  float noise = 0.5F;
  float age = 0;
  float dynamics = 0.5F;
  bool corrections = false;
  float pitch_ratio = 1;  // Master tuning and pitch bend together.
};

/// Hammers, reeds, dampers and the pickup plate. Keeps the contract of dsp::ControlClock; all but the constructor is
/// for the audio thread. Keys run from lowest_key to highest_key, and events may come between any two frames.
class ReedBar {
 public:
  ReedBar(double sample_rate, const Voicing& voicing, dsp::Isa isa = dsp::best_isa());

  /// Stills every reed and rests every damper. Pitches stay.
  void reset(const ReedSettings& settings) noexcept;
  void tick(const ReedSettings& settings) noexcept;

  /// Writes the voltage on the pickup plate. It decays to exactly 0.
  void process(float* volts, int frames) noexcept;

  /// Retunes a reed, ringing or not. Reeds start in equal temperament.
  void set_pitch(int key, double hz) noexcept;

  /// A key goes down: its damper lifts and its hammer strikes. Both values run from 0 to 1.
  void press(int key, float velocity, float soft_pedal) noexcept;

  /// A key comes up, and its damper falls as far as the pedals let it. An ordinary release velocity is 0.5.
  void release(int key, float release_velocity) noexcept;

  /// How far the pedals hold this key's damper off its reed: 0 not at all, 1 clear of it.
  void set_pedal_lift(int key, float lift) noexcept;

  int sounding_reeds() const noexcept;

  /// Whether process() gives only zeros until the next press or release; the engine then stops ticking it.
  bool silent() const noexcept;
};

}  // namespace reedbar::piano
