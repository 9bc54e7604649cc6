#include "calibration/note_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

#include "calibration/spectrum.hpp"
#include "dsp/control_clock.hpp"
#include "dsp/units.hpp"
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
    gains[n] = high_pass(plate.leak_hz) * high_pass(plate.coupling_hz) * preamp.at(hz);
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
void add_band_powers(const piano::Traits& traits, double swing, const Grid& grid, const std::vector<double>& gains,
                     Cells& powers) {
  std::array<Complex, 3> harmonics, ratios;
  for (int i = 0; const piano::SlotTerm& term : piano::slot_terms(traits)) {
    const Complex pole(term.centre, term.width);
    Complex root = std::sqrt(pole * pole - swing * swing);
    if (root.imag() < 0) root = -root;  // The root on the pole's side, which makes |r| < 1.
    harmonics[i] = term.width * Complex(term.height, term.step) * std::conj(root) / std::norm(root);
    ratios[i++] = swing * std::conj(pole + root) / std::norm(pole + root);
  }
  for (std::size_t band = 0; band < grid.bands(); ++band) {
    double power = 0;
    for (int n = grid.first_harmonics[band]; n < grid.first_harmonics[band + 1]; ++n) {
      double amplitude = 0;
      for (std::size_t i = 0; i < harmonics.size(); ++i) amplitude += (harmonics[i] *= ratios[i]).imag();
      power += amplitude * amplitude * gains[n];
    }
    powers.push_back(power);
  }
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
  const piano::Traits& traits = model.traits;
  const double hardest = std::min(traits[piano::trait::swing], piano::widest_slot_swing(traits, grid.hz));
  const double force = std::pow(piano::hammer_speed(velocity / 127), traits[piano::trait::touch]);
  const std::vector<double> gains = harmonic_gains(model.plate, grid);
  Cells powers;
  powers.reserve(grid.frames() * grid.bands());
  for (const double start_s : grid.starts_s) {
    add_band_powers(traits, hardest * swing_after(traits, force, start_s + grid.frame_s / 2), grid, gains, powers);
  }
  return relative_db(grid, std::move(powers));
}

Match best_match(const piano::Voicing& voicing, Detail detail, const Note& note) {
  Match best;
  for (int step = 0; step <= velocity_steps; ++step) {
    const double velocity = std::lerp(note.layer.softest, note.layer.hardest, 1.0 * step / velocity_steps);
    Cells levels =
        predict_levels({traits_for(voicing, detail, note.key, velocity), voicing.plate}, note.grid, velocity);
    const double error_db = distance_db(levels, note.levels_db);
    if (step == 0 || error_db < best.error_db) best = {velocity, error_db, std::move(levels)};
  }
  return best;
}

}  // namespace reedbar::calibration
