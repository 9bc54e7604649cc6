#pragma once

#include "piano/reed_bar.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

/// With no noise of the action, so that only the reeds are measured.
inline constexpr piano::ReedSettings reeds_alone{.noise = 0};

/// A reed bar, and all that it has played so far.
struct Player {
  explicit Player(const piano::ReedSettings& settings = reeds_alone, double rate = 48000,
                  const piano::Voicing& voicing = piano::factory_voicing());

  /// Plays on, and returns the new part.
  Audio play(double seconds);

  /// Stills the piano, and plays one key at that MIDI velocity.
  Audio note(int key, double velocity, double seconds, const piano::ReedSettings& settings = reeds_alone);

  double sample_rate;
  piano::ReedBar bar;
  Audio heard;
};

/// How much weaker the partial at `hz` is in `later`, in dB.
double drop_db(AudioView earlier, AudioView later, double hz, double sample_rate);

/// The power-weighted mean frequency, near enough: from the slope of the signal against its size.
double brightness_hz(AudioView audio, double sample_rate);

}  // namespace reedbar::test
