#pragma once

#include "effects/tube/output_stage.hpp"
#include "effects/tube/triode_stage.hpp"

namespace reedbar::effects::tube {

/// All that is inside the feedback loop: the 12AX7 that makes up the tone stack's loss, the 12AU7 driver and the
/// output stage. Construct it off the audio thread; the rest is real-time safe.
class Driver {
 public:
  static constexpr int latency_samples = 1;

  explicit Driver(double sample_rate);

  /// From volts at the first grid to volts at the transformer's output, in the same polarity. This is the plain
  /// statement that the kernel is held to.
  double step(double input_volts) noexcept {
    // Each tube takes the other's previous sample, so the processor can work on both at once.
    const double plate_volts = driver_.step(recovered_volts_, output_.supply().rail_volts());
    recovered_volts_ = recovery_.step(input_volts, output_.supply().filtered_volts(), output_.feedback_volts());
    return output_.step(plate_volts, recovery_.extra_amperes() + driver_.extra_amperes());
  }

  /// The small-signal gain in the midrange, with the loop closed.
  double gain() const noexcept;

  const TriodeStage& recovery_stage() const noexcept { return recovery_; }
  const TriodeStage& driver_stage() const noexcept { return driver_; }
  OutputStage& output_stage() noexcept { return output_; }

 private:
  TriodeStage recovery_;
  TriodeStage driver_;
  OutputStage output_;
  double recovered_volts_ = 0;
};

}  // namespace reedbar::effects::tube
