#include "piano/reed.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/units.hpp"

namespace reedbar::piano {
namespace {

constexpr double highest_radians = 0.45 * dsp::two_pi;  // In a frame: a higher mode would alias.
constexpr double glide_s = 0.008;

/// A reed that is bent or retuned further above its design than this swings less in proportion. At full swing, a bass
/// reed at a treble pitch would be a blast of aliasing.
constexpr double free_pitch_ratio = 1.5;

/// The share of a ringing reed's energy that outlasts the touch of the hammer.
constexpr double kept_energy = 0.6;

/// The chatter of a damper as it lands on a moving reed, as a share of the swing, at the middle of `noise`.
constexpr float damper_noise_level = 0.004F;

}  // namespace

ReedContext::ReedContext(double rate, dsp::Isa isa) noexcept
    : sample_rate(rate),
      radians_per_hz(dsp::two_pi / rate),
      stretch_s(static_cast<float>(stretch_frames / rate)),
      glide_share(1 - std::exp(-stretch_s / glide_s)),
      kernels(isa) {}

void Reed::reset() noexcept {
  motion_.live_modes = 0;
  damper_ = {};
  blows_ = 0;
  level = {};
}

void Reed::set_pitch(double hz, const ReedDesign& design) noexcept {
  nominal_hz_ = hz;
  bent_hz_ = hz * bend_;
  next_design_ = &design;
  unsettle();
}

void Reed::tune_all_modes(const ReedContext& context) noexcept {
  wake(context, next_design_->traits, false);
  motion_.live_modes = mode_count;
  tune_modes(context);
  motion_.live_modes = 0;
}

float Reed::strike(const ReedContext& context, float velocity, const Corrections* corrections, int frame) noexcept {
  damper_.hold_up();
  const ReedDesign& design = sounding() ? *design_ : *next_design_;
  Traits traits = design.traits;
  if (corrections != nullptr) {
    traits = corrected(design.smooth_traits, *corrections, static_cast<float>(design.key), velocity);
  }
  if (!sounding()) wake(context, traits, corrections != nullptr);
  const Blow blow =
      next_blow(context, velocity, static_cast<float>(traits[trait::swing] / design.traits[trait::swing]));
  if (!sounding() && hz_ * context.radians_per_hz > highest_radians) return blow.thump_volts;

  // The losses change here and not where the stretch began, so work with the motion as it is at this frame.
  end_blow(motion_, frame);
  for (int i = 0; i < std::max(motion_.live_modes, blow.modes); ++i) {
    Mode& mode = motion_.modes[i];
    mode.ring = i < motion_.live_modes ? mode.ring * mode.envelope_at(frame) : Phasor{};
  }
  motion_.live_modes = std::max(motion_.live_modes, blow.modes);
  loss_per_s_ =
      static_cast<float>(traits[trait::decay_db_per_s] * dsp::nepers_per_db) * variation_.loss(context.settings.age);
  drag_ = static_cast<float>(traits[trait::drag]) / design.under(context.settings.pickup).hardest;
  tune_modes(context);
  set_losses(context);
  apply_drag();
  if (blow.amplitudes[0] * blow.amplitudes[0] >= kept_energy * motion_.modes[0].ring.norm()) velocity_ = velocity;
  land(blow, frame);
  motion_.progress_per_frame = 1 / (blow.onset_s * static_cast<float>(context.sample_rate));
  motion_.progress = -motion_.progress_per_frame * static_cast<float>(frame);
  start_noise(blow.felt_noise * static_cast<float>(swing_share()), frame);
  return blow.thump_volts;
}

Blow Reed::next_blow(const ReedContext& context, float velocity, float swing) noexcept {
  const float age = context.settings.age;
  const int nth = blows_++;
  if (age > 0) swing *= variation_.blow_swing(nth, age);
  Blow blow =
      context.hammer.strike(*design_, context.settings.pickup, variation_, static_cast<float>(hz_), velocity, swing);
  for (int i = 1; age > 0 && i < blow.modes; ++i) blow.amplitudes[i] *= variation_.blow_clang(nth, i, age);
  return blow;
}

void Reed::wake(const ReedContext& context, const Traits& traits, bool corrected) noexcept {
  design_ = next_design_;
  hz_ = target_hz(context);
  const PickupDesign& slot = design_->under(PickupLaw::slot);
  const PickupDesign& gap = design_->under(PickupLaw::gap);
  curves_ = own_curves_ = {corrected ? slot_curve(traits, slot.widest_swing).scaled(slot.gain) : slot.curve, gap.curve};
  faintest_ = design_->under(context.settings.pickup).faintest;
  motion_.struck = false;
  motion_.gain = 0;
  shed_nepers_ = 0;
  last_change_ = {};
}

double Reed::swing_share() const noexcept { return std::min(free_pitch_ratio * design_->hz / hz_, 1.0); }

// The felt mutes the upper modes and starts them afresh. The first mode keeps some of its energy, and the less, the
// harder the blow: no run of blows takes it past the hardest one.
void Reed::land(const Blow& blow, int frame) noexcept {
  for (int i = 0; i < motion_.live_modes; ++i) {
    Mode& mode = motion_.modes[i];
    Phasor after = mode.rising_at(frame) * -(blow.amplitudes[i] * swing_share());  // Away from the plate first.
    if (i == 0) {
      const double hardest = blow.hardest * swing_share();
      const double fresh = after.norm(), ringing = mode.ring.norm();
      const double kept = kept_energy * ringing * std::max(1 - blow.force * blow.force, 0.0F);
      const double energy = std::min(fresh + kept, std::max(ringing, hardest * hardest));
      if (const Phasor sum = after + mode.ring; ringing > 0 && sum.norm() > 0) {
        after = sum * std::sqrt(energy / sum.norm());
      }
      if (ringing == 0) motion_.gain = blow.gain;
      motion_.gain_change = static_cast<float>((blow.gain - motion_.gain) * fresh / (fresh + kept));
    }
    const double to_first_frame = 1 / mode.envelope_at(frame);
    mode.blow = (after - mode.ring) * to_first_frame;
    mode.ring = mode.ring * to_first_frame;
  }
  motion_.struck = true;
}

void Reed::follow(const ReedContext& context) noexcept {
  const bool losses_change = shed_nepers_ > 0 || decay_ != context.settings.decay || damper_.moving();
  shed_nepers_ = 0;
  if (const double target = target_hz(context); hz_ != target) {
    const double hz_before = hz_;
    const double step_hz = context.glide_share * std::min(target - hz_, hz_);  // No leap, however far the target.
    hz_ = std::abs(target - hz_) < 1e-5 * target ? target : hz_ + step_hz;
    const double full_swing_hz = std::max(hz_before, free_pitch_ratio * design_->hz);  // See swing_share().
    if (hz_ > full_swing_hz) shed_nepers_ = static_cast<float>(std::log(hz_ / full_swing_hz));
    tune_modes(context);
  }
  settled_ = hz_ == target_hz(context) && shed_nepers_ == 0;
  if (!losses_change && shed_nepers_ == 0) return;
  const bool was_touching = damper_.touching();
  damper_.move(design_->damper, context.stretch_s);
  if (!was_touching && damper_.loss_per_s(design_->damper, 0) > 0 && motion_.noise == nullptr) {
    const float amplitude = std::sqrt(static_cast<float>(motion_.modes[0].ring.norm()));
    start_noise(damper_noise_level * noise_gain(context.settings) * damper_.haste() * amplitude, 0);
  }
  set_losses(context);
}

void Reed::tune_modes(const ReedContext& context) noexcept {
  const double first = std::min(hz_ * context.radians_per_hz, highest_radians);
  for (int i = 0; i < motion_.live_modes; ++i) {
    const double radians = first * design_->ratios[i];
    if (radians > highest_radians) {
      motion_.live_modes = i;
    } else if (radians != motion_.modes[i].radians_per_frame) {
      context.kernels.tune_mode(motion_.modes[i], radians);
    }
  }
}

// Each mode loses the same share of its energy in a cycle. Recorded clang lasts that long, and far longer than a loss
// that went as the square of frequency would let it.
void Reed::set_losses(const ReedContext& context) noexcept {
  decay_ = context.settings.decay;
  const float steel_per_s = loss_per_s_ / decay_;
  for (int i = 0; i < motion_.live_modes; ++i) {
    const float loss_per_s =
        steel_per_s * design_->ratios[i] + variation_.damper_grip() * damper_.loss_per_s(design_->damper, i);
    motion_.modes[i].fade = fade_for(loss_per_s * context.stretch_s + shed_nepers_);
  }
  free_fade_ = motion_.modes[0].fade;
  drag_fade_ = fade_for(drag_ * steel_per_s * context.stretch_s) * (1 - free_fade_ * stretch_frames);
}

// Even a faint mode would tick if it were cut, so it first fades to nothing over a stretch.
void Reed::retire_top_mode(double faint) noexcept {
  Mode& mode = motion_.modes[motion_.live_modes - 1];
  if (mode.ring.norm() < 0.01 * faint) {
    --motion_.live_modes;
    return;
  }
  mode.fade = 1.0F / stretch_frames;
  if (motion_.live_modes > 1) return;
  free_fade_ = mode.fade;
  drag_fade_ = 0;
}

void Reed::start_noise(float level, int frame) noexcept {
  motion_.noise = level > 0 ? design_->felt_noise.data() - frame : nullptr;
  motion_.noise_level = level;
}

void Reed::advance_noise() noexcept {
  motion_.noise += stretch_frames;
  if (motion_.noise >= design_->felt_noise.data() + design_->felt_noise.size()) motion_.noise = nullptr;
}

}  // namespace reedbar::piano
