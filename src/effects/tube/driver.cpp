#include "effects/tube/driver.hpp"

#include "circuit/koren.hpp"

namespace reedbar::effects::tube {
namespace {

// The stopper stands for the tone stack's output resistance too.
constexpr StageParts recovery_parts{.tube = circuit::triode_12ax7, .stopper_ohms = 100e3};

// The source is the 12AX7's plate and a 470 kΩ resistor. With the leak it passes 30 %, so that the driver clips only a
// little before the tube that feeds it, and both are heard.
constexpr StageParts driver_parts{.tube = circuit::triode_12au7,
                                  .source_ohms = 38e3 + 470e3,
                                  .coupling_farads = 10e-9,
                                  .leak_ohms = 220e3,
                                  .stopper_ohms = 47e3,
                                  .plate_ohms = 22e3,
                                  .cathode_ohms = 1.2e3};

constexpr double loop_gain = 1;  // 6 dB of feedback, as in a classic guitar amplifier.

}  // namespace

Driver::Driver(double sample_rate)
    : recovery_(recovery_parts, sample_rate),
      driver_(driver_parts, sample_rate),
      output_(sample_rate, loop_gain / (recovery_.gain() * driver_.gain())) {}

double Driver::gain() const noexcept { return recovery_.gain() * driver_.gain() / (1 + loop_gain); }

}  // namespace reedbar::effects::tube
