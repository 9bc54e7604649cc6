#include "piano/hammer.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/units.hpp"

namespace reedbar::piano {
namespace {

// The solder and the taper of a real reed keep these far below an ideal beam's. The second is set by the sidebands that
// it puts between the harmonics of recorded notes; the rest are published figures for a 200A.
constexpr PerMode mode_levels = {1, 0.004F, 0.0035F, 0.0018F, 0.0011F, 0.0007F, 0.0005F};

constexpr float dwell_sigma_cycles = 8;
constexpr float felt_cutoff_hz = 2800;  // Recorded notes lose their clang above key 70.
constexpr float shortest_contact_s = 0.0003F;
constexpr float longest_contact_s = 0.020F;

// Recorded notes are at full swing by their first pass through the slot.
constexpr float onset_per_contact = 0.8F;

// From velocity 10 to 127, at the middle and the top of `dynamics`.
constexpr float narrowest_usual_span = 25 * dsp::nepers_per_db;
constexpr float widest_usual_span = 29 * dsp::nepers_per_db;
constexpr float widest_span = 42 * dsp::nepers_per_db;

// At the middle of `noise`, for the hardest blow.
constexpr float felt_noise_level = 0.01F;
constexpr float thump_level = 0.08F;

/// The felt stays on the reed for three quarters of a cycle to a whole one (Miessner, US patent 2,932,231).
float contact_cycles(float velocity) noexcept { return 1 - 0.25F * velocity; }

/// The force is a Gaussian pulse, whose spectrum has no nulls for a mode to fall into.
/// Its width is part dwell, which goes by the reed's period, and part the give of the felt, which does not.
float dwell_filter(float ratio, float dwell_cycles, float give_cycles) noexcept {
  const float dwell = dwell_cycles / dwell_sigma_cycles;
  return std::exp((1 - ratio * ratio) * (dwell * dwell / 2 + give_cycles * give_cycles));
}

/// The gap's output goes as a / (1 − a²)^1.25 for a swing a. This is the gain, in nepers, that leaves a third of that.
float surge_relief(float nearness, float force) noexcept {
  constexpr float exponent = 0.85F;  // About two thirds of 1.25.
  return exponent * std::log((1 - nearness * nearness * force * force) / (1 - nearness * nearness));
}

}  // namespace

Hammer::Hammer(const ReedSettings& settings) noexcept
    : settings_(settings),
      bark_(std::pow(widest_bark, 2 * settings.bark - 1)),
      softness_(std::exp2(settings.hammer < 0.5F ? 1 - 2 * settings.hammer : 2 - 4 * settings.hammer)) {}

// The slot flattens loud notes, the bass most of all, and the gap makes them surge. Up to its middle, `dynamics` takes
// out most of the surge, and adds the power of the swing that brings the key's span into the usual range.
float Hammer::dynamics_gain(const PickupDesign& pickup, float force, float log_force) const noexcept {
  const float evening = std::min(2 * settings_.dynamics, 1.0F);
  const float widening = 2 * settings_.dynamics - evening;
  const float relief = pickup.nearness > 0 ? surge_relief(pickup.nearness, force) : 0;
  const float span = pickup.level_span - (pickup.nearness > 0 ? surge_relief(pickup.nearness, 0) : 0);
  const float usual = std::clamp(span, narrowest_usual_span, widest_usual_span);
  const float added_span = evening * (usual - span) + widening * (widest_span - usual);
  return std::exp(evening * relief + added_span * log_force / pickup.swing_span);
}

Blow Hammer::strike(const ReedDesign& design, PickupLaw law, const Variation& variation, float hz, float velocity,
                    float swing) const noexcept {
  const PickupDesign& pickup = design.under(law);
  const float speed = std::max(pickup.slowest + (1 - pickup.slowest) * velocity, 1e-3F);
  const float log_force = pickup.touch * std::log(speed);
  const float force = std::exp(log_force);
  const float dynamics = dynamics_gain(pickup, force, log_force);

  // Where the widest swing is in reach, hard blows close in on it gently.
  const float reach = pickup.hardest * bark_ * swing * variation.swing(settings_.age);
  const float per_force = reach / (1 + std::max(reach - 1, 0.0F) * force);

  Blow blow{.amplitudes = {per_force * force}, .modes = 1, .force = force, .hardest = std::min(reach, 1.0F)};
  const float contact_s = std::clamp(contact_cycles(velocity) * softness_ / hz, shortest_contact_s, longest_contact_s);
  blow.onset_s = onset_per_contact * contact_s;
  for (; blow.modes < mode_count; ++blow.modes) {
    const float level = mode_levels[blow.modes] *
                        dwell_filter(design.ratios[blow.modes], contact_s * hz, softness_ * hz / felt_cutoff_hz);
    if (level < masked_mode) break;
    blow.amplitudes[blow.modes] = blow.amplitudes[0] * level * variation.level(blow.modes, settings_.age);
  }
  // Loudness goes roughly as the root of the swing. Undoing that leaves `bark` to change the tone.
  blow.gain = dynamics * std::sqrt(pickup.hardest / per_force) * variation.level(0, settings_.age);
  const float noise = noise_gain(settings_);
  blow.felt_noise = noise * felt_noise_level * velocity * blow.amplitudes[0];
  blow.thump_volts = noise * thump_level * hardest_note_volts * force * dynamics;
  return blow;
}

}  // namespace reedbar::piano
