#pragma once

#include <cmath>

#include "effects/tube/output_transformer.hpp"
#include "effects/tube/power_supply.hpp"
#include "effects/tube/triode_stage.hpp"

namespace reedbar::effects::tube {

/// All that is inside the feedback loop: the 12AX7 that makes up the tone stack's loss, the 12AU7 driver and the
/// output transformer, with the supply that they load. Construct it off the audio thread; the rest is real-time safe.
class Driver {
 public:
  /// About where the output clips.
  static constexpr double peak_volts = 90;
  static constexpr int latency_samples = 1;

  explicit Driver(double sample_rate);

  /// Returns to the operating point, with Presence at once where it was last set.
  void reset() noexcept;

  /// Each from 0 to 1. They may jump.
  void set(double presence, double sag) noexcept;

  /// From volts at the first grid to volts at the transformer's output, in the same polarity.
  double step(double input_volts) noexcept {
    // Each tube takes the other's previous sample, so the processor can work on both at once.
    const double rail_volts = supply_.rail_volts();
    const double plate_volts = driver_.step(recovered_volts_, rail_volts);
    recovered_volts_ = recovery_.step(input_volts, supply_.filtered_volts(), feedback_volts_);

    // An output pair's gain falls with its screen voltage, so sag compresses before anything clips.
    const double output_volts = transformer_.step(plate_volts * (rail_volts * (1 / supply_volts)));

    // Presence shunts the treble out of the feedback.
    presence_ += glide_share_ * (wanted_presence_ - presence_);
    below_presence_volts_ += presence_filter_share_ * (output_volts - below_presence_volts_);
    feedback_volts_ = feedback_share_ * ((1 - presence_) * output_volts + presence_ * below_presence_volts_);

    supply_.step(recovery_.extra_amperes() + driver_.extra_amperes() + load_siemens * std::abs(output_volts));
    return output_volts;
  }

  /// The small-signal gain in the midrange, with the loop closed.
  double gain() const noexcept;

 private:
  // Triodes in class A draw nearly the same mean current at any level. What makes an amplifier sag is its class AB
  // output pair, whose draw follows the rectified signal: 150 mA at full output.
  static constexpr double load_siemens = 0.15 / peak_volts;

  TriodeStage recovery_;
  TriodeStage driver_;
  OutputTransformer transformer_;
  PowerSupply supply_;
  double feedback_share_;
  double presence_filter_share_;
  double glide_share_;
  double wanted_presence_ = 0;
  double presence_ = 0;

  double recovered_volts_ = 0;
  double below_presence_volts_ = 0;
  double feedback_volts_ = 0;
};

}  // namespace reedbar::effects::tube
