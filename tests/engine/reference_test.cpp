#include "engine/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

// Octave bands from 31 Hz to 8 kHz, in dB, floored where nobody would hear a change.
std::vector<double> octave_levels(AudioView audio, double rate) {
  const std::vector<double> amplitudes = spectrum(audio);
  const double bin_hz = rate / 2 / static_cast<double>(amplitudes.size() - 1);
  std::vector<double> levels(8);
  for (std::size_t bin = 1; bin < amplitudes.size(); ++bin) {
    const double octave = std::log2(static_cast<double>(bin) * bin_hz / 31.25);
    if (octave >= 0 && octave < 8) levels[static_cast<std::size_t>(octave)] += amplitudes[bin] * amplitudes[bin];
  }
  for (double& level : levels) level = std::max(-80., db(std::sqrt(level)));
  return levels;
}

struct Reference {
  int key, velocity;
  double peak_db, later_db;  // The peak of the first half second, and the RMS of the second.
  std::vector<double> octaves_db;
};

}  // namespace

// Users' saved songs were mixed with this sound. A change that moves it must be a correction, and say so.
// Since release 1.0, the preamp was corrected: that raised the lowest and the highest octaves by up to 0.6 dB.
TEST_CASE("The default sound keeps its released level and spectrum") {
  const Reference references[] = {
      {36, 40, -32.3, -42.3, {-46.2, -40.0, -37.6, -44.3, -58.4, -75.2, -80.0, -80.0}},
      {36, 120, -13.1, -27.9, {-55.5, -46.3, -28.3, -24.3, -26.0, -30.8, -41.9, -61.4}},
      {48, 40, -32.3, -42.2, {-80.0, -54.5, -35.0, -41.8, -50.0, -66.6, -80.0, -80.0}},
      {48, 120, -14.5, -28.0, {-80.0, -55.9, -37.1, -23.7, -23.9, -28.4, -37.0, -57.5}},
      {60, 40, -31.6, -42.8, {-80.0, -80.0, -59.5, -32.3, -47.9, -60.8, -80.0, -80.0}},
      {60, 120, -14.6, -28.5, {-80.0, -70.5, -51.0, -25.7, -21.6, -26.7, -35.8, -55.9}},
      {72, 40, -31.5, -45.7, {-80.0, -80.0, -80.0, -66.6, -31.9, -54.7, -80.0, -80.0}},
      {72, 120, -15.0, -30.6, {-80.0, -80.0, -64.4, -52.3, -17.9, -29.6, -38.1, -58.2}},
      {84, 40, -32.4, -50.3, {-80.0, -80.0, -73.3, -80.0, -79.5, -33.7, -67.7, -80.0}},
      {84, 120, -16.2, -37.7, {-80.0, -63.5, -56.0, -66.1, -64.9, -19.1, -40.1, -62.5}},
      {96, 40, -33.7, -54.4, {-80.0, -80.0, -78.9, -80.0, -80.0, -80.0, -35.6, -80.0}},
      {96, 120, -16.7, -42.1, {-80.0, -73.2, -61.7, -66.0, -80.0, -80.0, -21.0, -54.5}},
  };
  for (const Reference& reference : references) {
    CAPTURE(reference.key, reference.velocity);
    Player player({});
    const Audio start = player.on(reference.key, reference.velocity).listen(0.5);
    CHECK_THAT(db(peak(start)), WithinAbs(reference.peak_db, 0.2));
    CHECK_THAT(db(rms(player.listen(0.5))), WithinAbs(reference.later_db, 0.2));
    const std::vector<double> levels = octave_levels(start, player.rate);
    for (std::size_t i = 0; i < levels.size(); ++i) CHECK_THAT(levels[i], WithinAbs(reference.octaves_db[i], 0.5));
  }
}
