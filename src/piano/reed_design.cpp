#include "piano/reed_design.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/units.hpp"
#include "piano/hammer.hpp"
#include "piano/loudness.hpp"
#include "piano/plate.hpp"

namespace reedbar::piano {
namespace {

constexpr double soft_velocity = 10.0 / 127;
constexpr double faintest_volts = 1e-6;
constexpr double least_output = 1e-9;  // A voicing may have a flat curve, and must not get an endless gain.

/// Each reed gets the gain that a technician would give it by setting its pickup, times the voicing's `level`.
PickupDesign evened(PickupDesign pickup, const PlateCorners& corners, double hz, double level) noexcept {
  pickup.swing_span = -pickup.touch * static_cast<float>(std::log(std::lerp(pickup.slowest, 1.0, soft_velocity)));
  const float softest = pickup.hardest * std::exp(-pickup.swing_span);
  const Loudness hard = steady_loudness(pickup.curve, corners, hz, pickup.hardest);
  const double hard_rms = std::max(hard.rms, least_output);
  const double soft_rms = std::max(steady_loudness(pickup.curve, corners, hz, softest).rms, least_output);
  const double peak = std::max(hard.peak, hard_rms);
  pickup.gain = static_cast<float>(level * hardest_note_volts / peak * evened_peak({peak, hard_rms}));
  pickup.curve = pickup.curve.scaled(pickup.gain);
  pickup.level_span = static_cast<float>(std::log(hard_rms / soft_rms));
  // Stopping a reed makes a step, which the plate passes whole though it takes 30 dB off a bass note.
  const double volts_per_swing =
      std::max<double>(std::abs(pickup.curve.numerator[0]), soft_rms * pickup.gain / softest);
  pickup.faintest = static_cast<float>(faintest_volts / volts_per_swing);
  return pickup;
}

PickupDesign slot_design(const Traits& traits, double hz) noexcept {
  const double widest = std::min(traits[trait::swing] * widest_bark, widest_slot_swing(traits, hz));
  return {.curve = slot_curve(traits, widest),
          .widest_swing = widest,
          .hardest = static_cast<float>(std::min(traits[trait::swing] / widest, 1.0)),
          .touch = static_cast<float>(traits[trait::touch]),
          .slowest = static_cast<float>(slowest_hammer)};
}

PickupDesign gap_design(int key) noexcept {
  const double widest = std::min(gap_swing(key) * widest_bark, widest_gap_swing);
  const double from_middle = (key - 62) / 15.0;  // The action has most leverage in the middle of the keyboard.
  return {.curve = gap_curve(widest),
          .widest_swing = widest,
          .hardest = static_cast<float>(gap_swing(key) / widest),
          .nearness = static_cast<float>(gap_swing(key)),
          .touch = static_cast<float>(1.3 + 0.4 * std::exp(-from_middle * from_middle / 2))};
}

/// Measured rates are joined by even ratios, and hold beyond the outer registers.
DamperDesign voiced_damper(const Voicing& voicing, int key) noexcept {
  DamperDesign damper = damper_design(key);
  const auto& rates = voicing.damper_db_per_s;
  if (rates[0] == 0 || damper.loss_per_s == 0) return damper;
  const int low = key < damper_keys[1] ? 0 : 1;
  const double share = std::clamp(1.0 * (key - damper_keys[low]) / (damper_keys[low + 1] - damper_keys[low]), 0.0, 1.0);
  damper.loss_per_s =
      static_cast<float>(dsp::nepers_per_db * rates[low] * std::pow(rates[low + 1] / rates[low], share));
  return damper;
}

}  // namespace

ReedDesign design_reed(const Voicing& voicing, int key, const FeltNoise& felt_noise) noexcept {
  const double hz = dsp::hz_from_key(key);
  const Traits traits = trimmed_traits(voicing, key);
  return {.key = key,
          .hz = hz,
          .traits = traits,
          .smooth_traits = smooth_traits(voicing, key),
          .ratios = mode_ratios(tip_mass_ratio(key)),
          .damper = voiced_damper(voicing, key),
          .felt_noise = felt_noise.burst(key),
          .pickups = {evened(slot_design(traits, hz), plate_corners(voicing, PickupLaw::slot), hz,
                             dsp::gain_from_db(level_db_at(voicing, key))),
                      evened(gap_design(key), plate_corners(voicing, PickupLaw::gap), hz, 1)}};
}

}  // namespace reedbar::piano
