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
TEST_CASE("The default sound keeps its released level and spectrum") {
  const Reference references[] = {
      {36, 40, -32.9, -42.7, {-46.3, -40.1, -37.7, -44.4, -58.5, -75.3, -80.0, -80.0}},
      {36, 120, -13.2, -28.0, {-55.6, -46.3, -28.4, -24.4, -26.1, -30.9, -42.0, -62.1}},
      {48, 40, -32.6, -42.3, {-80.0, -54.6, -35.1, -41.9, -50.1, -66.7, -80.0, -80.0}},
      {48, 120, -14.6, -28.1, {-80.0, -56.0, -37.2, -23.8, -24.0, -28.5, -37.1, -58.2}},
      {60, 40, -31.7, -42.9, {-80.0, -80.0, -59.6, -32.4, -48.0, -60.9, -80.0, -80.0}},
      {60, 120, -14.7, -28.6, {-80.0, -70.6, -51.1, -25.8, -21.7, -26.8, -35.9, -56.4}},
      {72, 40, -31.6, -45.8, {-80.0, -80.0, -80.0, -66.7, -31.9, -54.8, -80.0, -80.0}},
      {72, 120, -15.1, -30.7, {-80.0, -80.0, -64.5, -52.4, -18.0, -29.7, -38.2, -58.3}},
      {84, 40, -32.5, -50.4, {-80.0, -80.0, -73.4, -80.0, -79.6, -33.8, -67.8, -80.0}},
      {84, 120, -16.3, -37.8, {-80.0, -63.6, -56.1, -66.2, -65.0, -19.2, -40.2, -62.6}},
      {96, 40, -33.8, -54.5, {-80.0, -80.0, -79.0, -80.0, -80.0, -80.0, -35.7, -80.0}},
      {96, 120, -16.8, -42.2, {-80.0, -73.3, -61.8, -66.1, -80.0, -80.0, -21.1, -54.6}},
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
