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
constexpr double presence_hz = 1500;
constexpr double glide_seconds = 0.01;

// Triodes in class A draw nearly the same mean current at any level. What makes an amplifier sag is its class AB
// output pair, whose draw follows the rectified signal: this much at full swing.
constexpr double full_swing_amperes = 0.15;

}  // namespace

Driver::Driver(double sample_rate)
    : recovery_(recovery_parts, sample_rate),
      driver_(driver_parts, sample_rate),
      transformer_(sample_rate),
      supply_(sample_rate),
      feedback_share_(loop_gain / (recovery_.gain() * driver_.gain())),
      presence_filter_share_(1 - std::exp(-dsp::two_pi * presence_hz / sample_rate)),
      glide_share_(1 / (glide_seconds * sample_rate)) {}

void Driver::reset() noexcept {
  recovery_.reset();
  driver_.reset();
  transformer_.reset();
  supply_.reset();
  presence_ = wanted_presence_;
  recovered_volts_ = below_presence_volts_ = feedback_volts_ = 0;
}

void Driver::set(double presence, double sag) noexcept {
  wanted_presence_ = presence;
  supply_.set_sag(sag);
}

double Driver::gain() const noexcept { return recovery_.gain() * driver_.gain() / (1 + loop_gain); }

void Driver::process(float* volts, int samples) noexcept {
  constexpr double load_siemens = full_swing_amperes / full_swing_volts;
  const double idle_amperes = recovery_.resting_amperes() + driver_.resting_amperes();
  for (int i = 0; i < samples; ++i) {
    // Each tube takes the other's previous sample, so the processor can work on both at once.
    const double rail_volts = supply_.rail_volts();
    const double plate_volts = driver_.step(recovered_volts_, rail_volts);
    recovered_volts_ = recovery_.step(volts[i], supply_.filtered_volts(), feedback_volts_);

    // An output pair's gain falls with its screen voltage, so sag compresses before anything clips.
    const double output_volts = transformer_.step(plate_volts * (rail_volts * (1 / supply_volts)));
    volts[i] = static_cast<float>(output_volts);

    // Presence shunts the treble out of the feedback.
    presence_ += glide_share_ * (wanted_presence_ - presence_);
    below_presence_volts_ += presence_filter_share_ * (output_volts - below_presence_volts_);
    feedback_volts_ = feedback_share_ * ((1 - presence_) * output_volts + presence_ * below_presence_volts_);

    supply_.step(recovery_.plate_amperes() + driver_.plate_amperes() - idle_amperes +
                 load_siemens * std::abs(output_volts));
  }
}

}  // namespace reedbar::effects::tube
