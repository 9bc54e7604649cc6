#pragma once

#include "effects/tube/output_transformer.hpp"
#include "effects/tube/power_supply.hpp"
#include "effects/tube/triode_stage.hpp"

namespace reedbar::effects::tube {

/// All that is inside the feedback loop: the 12AX7 that makes up the tone stack's loss, the 12AU7 driver and the
/// output transformer, with the supply that they load. Construct it off the audio thread; the rest is real-time safe.
class Driver {
 public:
  /// About where the output clips.
  static constexpr double full_swing_volts = 90;
  static constexpr int latency_samples = 1;

  explicit Driver(double sample_rate);

  /// Returns to the operating point, with Presence at once where it was last set.
  void reset() noexcept;

  /// Each from 0 to 1. They may jump.
  void set(double presence, double sag) noexcept;

  /// Replaces volts at the first grid with volts at the transformer's output, in the same polarity.
  void process(float* volts, int samples) noexcept;

  /// The small-signal gain in the midrange, with the loop closed.
  double gain() const noexcept;

 private:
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
