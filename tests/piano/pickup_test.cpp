#include "piano/pickup.hpp"

#include <algorithm>

#include "dsp/units.hpp"
#include "piano/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::piano;
using namespace reedbar::test;

TEST_CASE("With the gap law, a swing of 0.1 gives a second harmonic near -21 dB") {
  const PickupCurve curve = gap_curve(0.1);
  Plate plate(plate_corners(factory_voicing(), PickupLaw::gap), 48000);
  Audio audio = sine(440, 1, 0.5, 48000);
  for (float& sample : audio) sample = plate.volts(curve(sample));
  CHECK_THAT(db(amplitude_at(audio, 880, 48000) / amplitude_at(audio, 440, 48000)), WithinAbs(-21, 1));
}

TEST_CASE("The gap law stops short of its singularity") {
  CHECK_THAT(gap_curve(widest_gap_swing)(5), WithinRel(9.0, 1e-4));
  CHECK(gap_swing(48) > gap_swing(72));
}

TEST_CASE("A hard bass note passes through the slot twice a cycle, and a soft one does not reach it") {
  const auto spikes_per_cycle = [](double velocity) {
    const Audio audio = Player().note(47, velocity, 0.3);
    const AudioView cycles = between(audio, 48000, 0.1, 0.1 + 10 / dsp::hz_from_key(47));
    const double threshold = -0.4 * peak(cycles);
    int spikes = 0;
    for (std::size_t i = 1; i < cycles.size(); ++i) spikes += cycles[i - 1] > threshold && cycles[i] <= threshold;
    return spikes / 10.0;
  };
  CHECK(spikes_per_cycle(115) == 2);
  CHECK(spikes_per_cycle(5) == 1);
}

// Clang is not harmonic, so at 44.1 kHz it cannot be told from aliasing. At four times the rate, all that would fold
// into the audible band stands apart, above 24.1 kHz.
TEST_CASE("What would alias at 44.1 kHz is under -80 dB for the hardest note on every key") {
  constexpr double rate = 4 * 44100;
  const ReedSettings settings = GENERATE(ReedSettings{.noise = 0}, ReedSettings{.bark = 1, .noise = 0},
                                         ReedSettings{.pickup = PickupLaw::gap, .noise = 0});
  Player player(settings, rate);
  for (int key = lowest_key; key <= highest_key; ++key) {
    const std::vector<double> partials = spectrum(player.note(key, 127, 0.1, settings));
    const auto folding =
        partials.begin() + static_cast<long>(24100 / (rate / 2) * static_cast<double>(partials.size()));
    CAPTURE(key, settings.bark, settings.pickup);
    CHECK(db(*std::max_element(folding, partials.end()) / *std::max_element(partials.begin(), folding)) < -80);
  }
}

TEST_CASE("Once the clang has gone, nothing but harmonics is left at 44.1 kHz") {
  Player player(reeds_alone, 44100);
  for (int key = 78; key <= highest_key; ++key) {
    const Audio audio = player.note(key, 127, 0.5);
    const AudioView late = between(audio, 44100, 0.1);
    CAPTURE(key);
    CHECK(alias_db(late, frequency_near(late, dsp::hz_from_key(key), 44100), 44100) < -80);
  }
}
