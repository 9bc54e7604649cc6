#include "calibration/levels.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "calibration/spectrum.hpp"
#include "dsp/units.hpp"

namespace reedbar::calibration {
namespace {

constexpr int most_frames = 11;
constexpr std::size_t reference_frames = 4;
constexpr double periods_per_frame = 7;  // The window then parts neighbouring harmonics by more than the floor.
constexpr double shortest_frame_s = 0.035;
constexpr double fade_out_s = 0.05;  // The end of a recording may have been faded.

}  // namespace

Grid grid_for(double hz, double seconds, double sample_rate, double top_hz) {
  Grid grid{.hz = hz, .first_harmonics = {1}, .frame_s = std::max(periods_per_frame / hz, shortest_frame_s)};
  const int past_top = std::max(1, static_cast<int>(std::min(top_hz, 0.45 * sample_rate) / hz)) + 1;
  for (int first = 1; first < past_top;) {
    first = std::clamp(static_cast<int>(std::lround(first * std::cbrt(2.0))), first + 1, past_top);
    grid.first_harmonics.push_back(first);
  }
  for (int frame = 0; frame < most_frames; ++frame) {
    const double start_s = 0.02 + 0.035 * frame * frame;
    if (start_s + grid.frame_s + fade_out_s <= seconds) grid.starts_s.push_back(start_s);
  }
  return grid;
}

Grid table_grid(double hz, int count) {
  Grid grid{
      .hz = hz, .first_harmonics = std::vector<int>(count + 1), .starts_s = {0.15}, .frame_s = 0.5, .tabled = true};
  std::iota(grid.first_harmonics.begin(), grid.first_harmonics.end(), 2);
  return grid;
}

Cells relative_db(const Grid& grid, Cells powers) {
  const std::size_t frames = std::min(reference_frames, grid.frames());
  const double reference =
      std::accumulate(powers.data(), powers.data() + frames * grid.bands(), 1e-300) / static_cast<double>(frames);
  const double floor = reference * std::pow(10, floor_db / 10);
  for (double& cell : powers) cell = cell > floor ? dsp::db_from_gain(cell / reference) / 2 : floor_db;
  return powers;
}

Cells measure_levels(const Grid& grid, std::span<const float> audio, double sample_rate) {
  const auto to_samples = [&](double seconds) { return static_cast<std::size_t>(seconds * sample_rate); };
  Cells powers;
  for (const double start_s : grid.starts_s) {
    const PowerSpectrum spectrum(audio.subspan(to_samples(start_s), to_samples(grid.frame_s)), sample_rate,
                                 PowerSpectrum::Window::blackman_harris);
    for (std::size_t band = 0; band < grid.bands(); ++band) {
      powers.push_back(spectrum.between((grid.first_harmonics[band] - 0.5) * grid.hz,
                                        (grid.first_harmonics[band + 1] - 0.5) * grid.hz));
    }
  }
  return relative_db(grid, std::move(powers));
}

double distance_db(const Cells& a, const Cells& b) {
  double sum = 0;
  int count = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += std::abs(a[i] - b[i]);
    count += a[i] > floor_db || b[i] > floor_db ? 1 : 0;
  }
  return sum / std::max(count, 1);
}

}  // namespace reedbar::calibration
