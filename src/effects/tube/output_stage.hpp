#pragma once

#include <cmath>

#include "dsp/units.hpp"
#include "effects/tube/output_transformer.hpp"
#include "effects/tube/power_supply.hpp"

namespace reedbar::effects::tube {

/// All that follows the last tube: the output transformer, the feedback from it, and the supply that it loads.
/// Audio thread.
class OutputStage {
 public:
  /// About where the output clips.
  static constexpr double peak_volts = 90;

  OutputStage(double sample_rate, double feedback_share) noexcept
      : transformer_(sample_rate),
        supply_(sample_rate),
        feedback_share_(feedback_share),
        presence_filter_share_(1 - std::exp(-dsp::two_pi * presence_hz / sample_rate)),
        glide_share_(1 / (glide_seconds * sample_rate)) {}

  /// Comes to rest, with Presence at once where it was last set.
  void reset() noexcept {
    transformer_.reset();
    supply_.reset();
    presence_ = wanted_presence_;
    below_presence_volts_ = feedback_volts_ = drawn_amperes_ = 0;
  }

  /// Each from 0 to 1. They may jump.
  void set(double presence, double sag) noexcept {
    wanted_presence_ = presence;
    supply_.set_sag(sag);
  }

  /// From the last plate's swing, and what the tubes draw beyond their resting current, to the output's volts.
  [[gnu::always_inline]] double step(double plate_volts, double extra_amperes) noexcept {
    // An output pair's gain falls with its screen voltage, so sag compresses before anything clips.
    const double gain = supply_.rail_volts() * (1 / supply_volts);

    // Presence shunts the treble out of the feedback. The tubes wait for it, so it is one step from the plate's volts.
    presence_ += glide_share_ * (wanted_presence_ - presence_);
    const double held_share = feedback_share_ * (1 - presence_filter_share_) * presence_;
    const double new_share = feedback_share_ - held_share;
    feedback_volts_ = (held_share * below_presence_volts_ + new_share * transformer_.unforced_volts()) +
                      (new_share * transformer_.source_share() * gain) * plate_volts;

    const double output_volts = transformer_.step(gain * plate_volts);
    below_presence_volts_ += presence_filter_share_ * (output_volts - below_presence_volts_);

    // The supply takes 70 ms to move, so it can be a sample late, and then nothing waits for it.
    supply_.step(drawn_amperes_);
    drawn_amperes_ = extra_amperes + load_siemens * std::abs(output_volts);
    return output_volts;
  }

  double feedback_volts() const noexcept { return feedback_volts_; }
  const PowerSupply& supply() const noexcept { return supply_; }

 private:
  static constexpr double presence_hz = 1500;
  static constexpr double glide_seconds = 0.01;

  // Triodes in class A draw nearly the same mean current at any level. What makes an amplifier sag is its class AB
  // output pair, whose draw follows the rectified signal: 150 mA at full output.
  static constexpr double load_siemens = 0.15 / peak_volts;

  OutputTransformer transformer_;
  PowerSupply supply_;
  double feedback_share_;
  double presence_filter_share_;
  double glide_share_;
  double wanted_presence_ = 0;
  double presence_ = 0;

  double below_presence_volts_ = 0;
  double feedback_volts_ = 0;
  double drawn_amperes_ = 0;
};

}  // namespace reedbar::effects::tube
