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
// The EP200 was then refitted to its attacks, which moved no level by over 0.3 dB, and no octave within 15 dB of a
// note's strongest by over 0.7 dB.
TEST_CASE("The default sound keeps its released level and spectrum") {
  const Reference references[] = {
      {36, 40, -32.1, -42.4, {-46.4, -40.2, -37.4, -43.7, -56.7, -71.2, -80.0, -80.0}},
      {36, 120, -13.3, -28.0, {-56.1, -46.7, -28.8, -24.5, -26.0, -30.8, -40.9, -60.9}},
      {48, 40, -32.3, -42.2, {-80.0, -54.4, -34.9, -41.9, -50.0, -65.7, -80.0, -80.0}},
      {48, 120, -14.4, -28.1, {-80.0, -55.6, -36.9, -23.8, -24.0, -28.5, -37.2, -58.5}},
      {60, 40, -31.6, -42.8, {-80.0, -80.0, -59.4, -32.3, -47.7, -61.1, -80.0, -80.0}},
      {60, 120, -14.6, -28.5, {-80.0, -70.3, -50.6, -25.4, -21.7, -26.9, -36.2, -57.5}},
      {72, 40, -31.5, -45.7, {-80.0, -80.0, -80.0, -66.5, -31.9, -54.2, -80.0, -80.0}},
      {72, 120, -15.0, -30.6, {-80.0, -80.0, -64.3, -52.2, -17.9, -29.6, -37.8, -58.8}},
      {84, 40, -32.2, -50.2, {-80.0, -80.0, -73.2, -80.0, -79.2, -33.6, -66.4, -80.0}},
      {84, 120, -16.0, -37.6, {-80.0, -63.4, -56.0, -66.1, -64.5, -19.1, -39.0, -61.3}},
      {96, 40, -33.6, -54.5, {-80.0, -80.0, -78.8, -80.0, -80.0, -80.0, -35.6, -80.0}},
      {96, 120, -16.6, -42.1, {-80.0, -73.1, -61.6, -66.0, -80.0, -66.8, -21.1, -52.6}},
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
