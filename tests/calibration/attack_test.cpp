#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <sstream>
#include <string>
#include <vector>

#include "calibration/played_note.hpp"
#include "calibration/spectrum.hpp"
#include "dsp/units.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using namespace reedbar::test;
using calibration::PowerSpectrum;

namespace {

constexpr double attack_rate = 44100;
constexpr double attack_floor_db = -60;

/// Six short frames, each in thirds of an octave from 500 Hz, against the frames' mean power.
std::vector<double> attack_levels_db(Audio audio, int key, int bands) {
  constexpr std::array<double, 6> starts_s = {0, 0.02, 0.04, 0.08, 0.12, 0.2};
  const auto size = static_cast<std::size_t>(std::max(4 / dsp::hz_from_key(key), 0.03) * attack_rate);
  audio.insert(audio.begin(), size, 0);
  const double threshold = 0.05 * peak(audio);
  const auto onset = std::ranges::find_if(audio, [&](float sample) { return std::abs(sample) > threshold; });
  const AudioView note = AudioView(audio).subspan(static_cast<std::size_t>(onset - audio.begin()) - size / 4);
  const auto edge_hz = [](int band) { return 500 * std::exp2(band / 3.0); };
  std::vector<double> levels;
  double mean_power = 0;
  for (const double start_s : starts_s) {
    const PowerSpectrum spectrum(note.subspan(static_cast<std::size_t>(start_s * attack_rate), size), attack_rate,
                                 PowerSpectrum::Window::blackman_harris);
    mean_power += spectrum.between(0, attack_rate / 2) / starts_s.size();
    for (int band = 0; band < bands; ++band) levels.push_back(spectrum.between(edge_hz(band), edge_hz(band + 1)));
  }
  for (double& level : levels) level = std::max(10 * std::log10(level / mean_power), attack_floor_db);
  return levels;
}

double attack_error_db(const std::vector<double>& played, const std::vector<double>& recorded) {
  REQUIRE(played.size() == recorded.size());
  double sum = 0, count = 0;
  for (std::size_t i = 0; i < played.size(); ++i) {
    sum += std::abs(played[i] - recorded[i]);
    count += std::max(played[i], recorded[i]) > attack_floor_db ? 1 : 0;
  }
  return sum / count;
}

}  // namespace

TEST_CASE("The first 0.2 s of hard notes are within 2.25 dB of the EP200's", "[long]") {
  std::istringstream table(contents(source_path("tests/calibration/data/ep200-attacks.txt")));
  Player player({}, attack_rate);
  double total_db = 0;
  int notes = 0;
  for (std::string line; std::getline(table, line);) {
    if (line.starts_with('#')) continue;
    std::istringstream row(line);
    int key = 0, bands = 0;
    std::string layer;
    row >> key >> layer >> bands;
    std::vector<double> recorded;
    for (double level_db = 0; row >> level_db;) recorded.push_back(level_db);
    double least_db = std::numeric_limits<double>::max();
    for (const int velocity : layer == "f" ? std::array{70, 78, 88} : std::array{98, 110, 127}) {
      const Audio audio = preamp_output(player, key, velocity, 0.3, {});
      least_db = std::min(least_db, attack_error_db(attack_levels_db(audio, key, bands), recorded));
    }
    total_db += least_db;
    ++notes;
  }
  REQUIRE(notes == 15);
  CHECK(total_db / notes < 2.25);
}
