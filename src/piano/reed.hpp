#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>

#include "piano/damper.hpp"
#include "piano/hammer.hpp"
#include "piano/motion.hpp"
#include "piano/reed_design.hpp"
#include "piano/reed_level.hpp"
#include "piano/variation.hpp"

namespace reedbar::piano {

/// What all reeds share.
struct ReedContext {
  ReedContext(double rate, dsp::Isa isa) noexcept;

  double sample_rate;
  double radians_per_hz;  // In a frame.
  float stretch_s;
  double glide_share;  // Of the way to a new pitch, in a stretch.
  MotionKernels kernels;
  ReedSettings settings;
  Hammer hammer;
};

/// One key's reed, with its damper. Each stretch is prepare(), add_capacitance(), advance(). For the audio thread.
class Reed {
 public:
  explicit Reed(int key) noexcept : variation_(key) {}

  /// Stills the reed and rests its damper.
  void reset() noexcept;

  /// A ringing reed glides to the new pitch, and takes on the new design once it has come to rest.
  void set_pitch(double hz, const ReedDesign& design) noexcept;

  /// Multiplies the pitch, and leaves the design as it is.
  void set_bend(double ratio) noexcept {
    bend_ = ratio;
    bent_hz_ = nominal_hz_ * ratio;
    unsettle();
  }

  /// The pitch follows at once, and the rest from the next blow.
  void vary_as(const Variation& variation) noexcept {
    variation_ = variation;
    unsettle();
  }

  /// The settings have changed.
  void unsettle() noexcept { settled_ = false; }

  /// Ends the motion, and leaves the damper where it is.
  void still() noexcept { motion_.live_modes = 0; }

  /// Makes every mode's tables now, which spares the first blow the work.
  void tune_all_modes(const ReedContext& context) noexcept;

  /// Strikes at that frame of this stretch, with the corrections if there are any. Returns the volts of the thump.
  float strike(const ReedContext& context, float velocity, const Corrections* corrections, int frame) noexcept;

  /// The pickup setting has just changed. Each law has its own swing and gain for a velocity, so the reed is rescaled
  /// to the new law's, and the old law's curve is rescaled the other way so that it sounds the same as it fades out.
  /// `reverses_a_fade` says that the last change is still fading; that rescaling is then undone exactly.
  void change_law(const ReedContext& context, bool reverses_a_fade) noexcept;

  double nominal_hz() const noexcept { return nominal_hz_; }
  Damper& damper() noexcept { return damper_; }
  bool sounding() const noexcept { return motion_.live_modes > 0; }

  /// Follows the settings and the damper.
  void prepare(const ReedContext& context) noexcept {
    if (!settled_ || damper_.moving()) follow(context);
    apply_drag();
  }

  void add_capacitance(const ReedContext& context, PickupLaw law, float weight, Stretch& sum) const noexcept {
    context.kernels.add_capacitance(motion_, curves_[static_cast<int>(law)], weight, sum);
  }

  void advance() noexcept {
    piano::advance(motion_);
    if (motion_.noise != nullptr) advance_noise();
  }

  /// Between stretches. A mode goes in two calls, and the reed is still once the last has gone.
  void drop_faint_mode() noexcept {
    if (motion_.struck || !sounding()) return;
    const double faint = faintest_ * faintest_ + masked_mode * masked_mode * motion_.modes[0].ring.norm();
    if (motion_.modes[motion_.live_modes - 1].ring.norm() < faint) retire_top_mode(faint);
  }

  ReedLevel level;  // The bar applies it.

 private:
  struct LawChange {
    float swing = 1;
    float gain = 1;
  };

  double target_hz(const ReedContext& context) const noexcept {
    return bent_hz_ * context.settings.pitch_ratio * variation_.pitch(context.settings.age);
  }

  /// Air resists a wide swing more than a narrow one.
  void apply_drag() noexcept {
    Mode& first = motion_.modes[0];
    first.fade = free_fade_ + drag_fade_ * std::sqrt(static_cast<float>(first.ring.norm()));
  }

  Blow next_blow(const ReedContext& context, float velocity, float swing) noexcept;
  void wake(const ReedContext& context, const Traits& traits, bool corrected) noexcept;
  double swing_share() const noexcept;
  LawChange law_change(const ReedContext& context) const noexcept;
  void retire_top_mode(double faint) noexcept;
  void land(const Blow& blow, int frame) noexcept;
  void follow(const ReedContext& context) noexcept;
  void tune_modes(const ReedContext& context) noexcept;
  void set_losses(const ReedContext& context) noexcept;
  void start_noise(float level, int frame) noexcept;
  void advance_noise() noexcept;

  double nominal_hz_ = 0;
  double bend_ = 1;
  double bent_hz_ = 0;
  double hz_ = 0;
  bool settled_ = false;  // Its pitch and losses are as the settings want them.
  float decay_ = 1;
  float loss_per_s_ = 0;
  float shed_nepers_ = 0;  // In this stretch, to keep within swing_share().
  float drag_ = 0;
  float free_fade_ = 0;
  float drag_fade_ = 0;
  float faintest_ = 0;
  Damper damper_;
  Variation variation_;
  const ReedDesign* design_ = nullptr;
  const ReedDesign* next_design_ = nullptr;
  float velocity_ = 0;       // Of the blow that most of the motion came from.
  std::uint16_t blows_ = 0;  // Since the last reset. It may wrap.
  LawChange last_change_;
  std::array<PickupCurve, 2> own_curves_;
  std::array<PickupCurve, 2> curves_;  // The same, but for a law that is fading out.
  Motion motion_;
};

}  // namespace reedbar::piano
