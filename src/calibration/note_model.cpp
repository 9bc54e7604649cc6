#include "calibration/note_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <vector>

#include "calibration/spectrum.hpp"
#include "dsp/control_clock.hpp"
#include "dsp/units.hpp"
#include "piano/loudness.hpp"
#include "piano/pickup.hpp"
#include "piano/preamp/preamp.hpp"
#include "piano/reed_design.hpp"

namespace reedbar::calibration {
namespace {

using Complex = std::complex<double>;

constexpr int velocity_steps = 12;

/// The preamp's small-signal response with the tremolo off, from its own impulse response.
PowerSpectrum measure_preamp() {
  constexpr double sample_rate = 48000;
  piano::Preamp preamp(sample_rate);
  std::array<float, dsp::tick_frames> ldr_siemens{};
  ldr_siemens.fill(1 / piano::Preamp::dark_ohms);
  std::vector<float> volts(1 << 15);
  volts[0] = piano::hardest_note_volts;
  for (std::size_t at = 0; at < volts.size(); at += dsp::tick_frames) {
    preamp.process(&volts[at], ldr_siemens.data(), dsp::tick_frames);
  }
  return {volts, sample_rate, PowerSpectrum::Window::none};
}

/// The power gain from capacitance to the preamp's output, by harmonic.
std::vector<double> harmonic_gains(const piano::PlateCorners& plate, const Grid& grid) {
  static const PowerSpectrum preamp = measure_preamp();
  std::vector<double> gains(grid.first_harmonics.back());
  for (std::size_t n = 1; n < gains.size(); ++n) {
    const double hz = grid.hz * static_cast<double>(n);
    const auto high_pass = [&](double corner_hz) { return hz * hz / (hz * hz + corner_hz * corner_hz); };
    const double lag_radians = dsp::two_pi * hz * 1e-6 * plate.rolloff_us;
    gains[n] =
        high_pass(plate.leak_hz) * high_pass(plate.coupling_hz) * preamp.at(hz) / (1 + lag_radians * lag_radians);
  }
  return gains;
}

/// Solves da/dt = −loss · a · (1 + drag · a) for a swing, as a share of the hardest, that starts at `force`.
double swing_after(const piano::Traits& traits, double force, double seconds) {
  const double kept = dsp::gain_from_db(-traits[piano::trait::decay_db_per_s] * seconds);
  return force * kept / (1 + traits[piano::trait::drag] * force * (1 - kept));
}

/// A slot term is Im(residue / (y − pole)). With y = a cos θ, its nth harmonic is −2 Im(residue · rⁿ / s), where
/// s = √(pole² − a²) and r = a / (pole + s).
class Harmonics {
 public:
  Harmonics(const piano::Traits& traits, double swing) {
    for (int i = 0; const piano::SlotTerm& term : piano::slot_terms(traits)) {
      const Complex pole(term.centre, term.width);
      Complex root = std::sqrt(pole * pole - swing * swing);
      if (root.imag() < 0) root = -root;  // The root on the pole's side, which makes |r| < 1.
      terms_[i] = term.width * Complex(term.height, term.step) * std::conj(root) / std::norm(root);
      ratios_[i++] = swing * std::conj(pole + root) / std::norm(pole + root);
    }
  }

  /// Each one's amplitude in turn, with its sign, from the first.
  double next() {
    double amplitude = 0;
    for (std::size_t i = 0; i < terms_.size(); ++i) amplitude += (terms_[i] *= ratios_[i]).imag();
    return amplitude;
  }

 private:
  std::array<Complex, 3> terms_, ratios_;
};

/// One blow on one reed.
struct Struck {
  Struck(const piano::Traits& reed, double hz, double velocity)
      : traits(reed),
        hardest(std::min(traits[piano::trait::swing], piano::widest_slot_swing(traits, hz))),
        force(std::pow(piano::hammer_speed(velocity / 127), traits[piano::trait::touch])) {}

  Harmonics harmonics_at(double seconds) const { return {traits, hardest * swing_after(traits, force, seconds)}; }

  const piano::Traits& traits;
  double hardest, force;
};

/// A harmonic may pass through a null within so long a window, so its amplitudes are added with their signs.
Cells tabled_levels(const Struck& reed, const Grid& grid, const std::vector<double>& gains) {
  constexpr std::array<double, 3> hann = {0.5, 1, 0.5};  // At the window's quarters.
  std::vector<double> amplitudes(gains.size());
  for (std::size_t point = 0; point < hann.size(); ++point) {
    Harmonics harmonics = reed.harmonics_at(grid.starts_s[0] + grid.frame_s * static_cast<double>(point + 1) / 4);
    for (std::size_t n = 1; n < gains.size(); ++n) amplitudes[n] += hann[point] * harmonics.next();
  }
  const auto power = [&](std::size_t n) { return amplitudes[n] * amplitudes[n] * gains[n] + 1e-300; };
  Cells levels;
  for (std::size_t n = 2; n < gains.size(); ++n) {
    levels.push_back(std::max(10 * std::log10(power(n) / power(1)), floor_db));
  }
  return levels;
}

/// How much further than the real one the fundamental has fallen, by the time that one has lost 15 dB, or after 2 s.
double decay_difference_db(const Struck& reed, const Grid& grid, double real_db_per_s) {
  const double from_s = grid.starts_s[0], seconds = 15 / std::max(real_db_per_s, 7.5);
  const auto level_db = [&](double at_s) {
    return dsp::db_from_gain(std::abs(reed.harmonics_at(at_s).next()) + 1e-30);
  };
  return level_db(from_s) - level_db(from_s + seconds) - real_db_per_s * seconds;
}

/// A table counts every cell, since it has so few.
double error_db(const Cells& levels, const Note& note) {
  if (!note.grid.tabled) return distance_db(levels, note.levels_db);
  double sum = 0;
  for (std::size_t i = 0; i < levels.size(); ++i) sum += std::abs(levels[i] - note.levels_db[i]);
  return sum / static_cast<double>(levels.size());
}

piano::Traits traits_for(const piano::Voicing& voicing, Detail detail, int key, double velocity) {
  if (detail == Detail::trims) return piano::trimmed_traits(voicing, key);
  const piano::Traits smooth = piano::smooth_traits(voicing, key);
  if (detail == Detail::none) return smooth;
  return piano::changed(
      smooth, piano::corrections_for(voicing.corrections, static_cast<float>(key), static_cast<float>(velocity / 127)));
}

}  // namespace

Cells predict_levels(const NoteModel& model, const Grid& grid, double velocity) {
  const Struck reed(model.traits, grid.hz, velocity);
  const std::vector<double> gains = harmonic_gains(model.plate, grid);
  if (grid.tabled) return tabled_levels(reed, grid, gains);
  Cells powers(grid.frames() * grid.bands());
  for (std::size_t cell = 0; const double start_s : grid.starts_s) {
    Harmonics harmonics = reed.harmonics_at(start_s + grid.frame_s / 2);
    for (std::size_t band = 0; band < grid.bands(); ++band, ++cell) {
      for (int n = grid.first_harmonics[band]; n < grid.first_harmonics[band + 1]; ++n) {
        const double amplitude = harmonics.next();
        powers[cell] += amplitude * amplitude * gains[n];
      }
    }
  }
  return relative_db(grid, std::move(powers));
}

double predict_peak_db(const NoteModel& model, double hz, double velocity) {
  const Struck reed(model.traits, hz, velocity);
  const piano::PickupCurve curve = piano::slot_curve(model.traits, reed.hardest);
  const piano::Loudness hardest = piano::steady_loudness(curve, model.plate, hz, 1);
  const piano::Loudness played = piano::steady_loudness(curve, model.plate, hz, static_cast<float>(reed.force));
  return model.level_db + dsp::db_from_gain(piano::evened_peak(hardest) * played.peak / hardest.peak);
}

Cells differences_db(const NoteModel& model, const Note& note, double velocity) {
  Cells cells = predict_levels(model, note.grid, velocity);
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i] -= note.levels_db[i];
  if (note.decay_db_per_s) {
    cells.push_back(decay_difference_db({model.traits, note.grid.hz, velocity}, note.grid, *note.decay_db_per_s));
  }
  if (note.peak_db) cells.push_back(predict_peak_db(model, note.grid.hz, velocity) - *note.peak_db);
  return cells;
}

Match best_match(const piano::Voicing& voicing, Detail detail, const Note& note) {
  Match best;
  for (int step = 0; step <= velocity_steps; ++step) {
    const double velocity = std::lerp(note.layer.softest, note.layer.hardest, 1.0 * step / velocity_steps);
    Cells levels =
        predict_levels({traits_for(voicing, detail, note.key, velocity), voicing.plate}, note.grid, velocity);
    const double error = error_db(levels, note);
    if (step == 0 || error < best.error_db) best = {velocity, error, std::move(levels)};
  }
  return best;
}

}  // namespace reedbar::calibration
