#include "circuit/devices/insert.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/controls.hpp"
#include "dsp/delay_line.hpp"
#include "dsp/fdn.hpp"
#include "dsp/units.hpp"

namespace reedbar::circuit {
namespace {

std::size_t whole_steps(double seconds, double step_rate) {
  return static_cast<std::size_t>(std::round(seconds * step_rate));
}

class Echo final : public Insert {
 public:
  Echo(Delay delay, double step_rate)
      : delay_(std::move(delay)),
        step_rate_(step_rate),
        share_per_step_(1 / (tape_seconds * step_rate)),
        line_(whole_steps(std::max(delay_.seconds, delay_.time_knob < 0 ? 0 : delay_.top_seconds), step_rate) + 4) {}

  void reset(const Controls& controls) noexcept override {
    tick(controls);
    steps_ = eased_steps_ = wanted_steps_;
    line_.clear();
  }

  void tick(const Controls& controls) noexcept override {
    const double seconds =
        delay_.time_knob < 0 ? delay_.seconds
                             : between_by_ratio(delay_.seconds, delay_.top_seconds, controls.target(delay_.time_knob));
    wanted_steps_ = std::max(1.0, std::round(seconds * step_rate_));
  }

  double process(double volts) noexcept override {
    const double echo = steps_ == wanted_steps_ ? line_.read(static_cast<std::size_t>(steps_)) : read_while_moving();
    line_.push(static_cast<float>(volts + delay_.feedback * echo));
    return volts + delay_.mix * (echo - volts);
  }

  std::complex<double> gain(double hz) const noexcept override {
    const std::complex<double> turn = std::polar(1.0, -dsp::two_pi * hz * wanted_steps_ / step_rate_);
    return 1 - delay_.mix + delay_.mix * turn / (1.0 - delay_.feedback * turn);
  }

 private:
  /// Like a tape head, the tap slides to a new time: the pitch bends, by an octave down at most, and nothing clicks.
  static constexpr double tape_seconds = 0.04;
  static constexpr double fastest_slide = 0.5;

  double read_while_moving() noexcept {
    eased_steps_ += std::clamp(share_per_step_ * (wanted_steps_ - eased_steps_), -fastest_slide, fastest_slide);
    steps_ += share_per_step_ * (eased_steps_ - steps_);
    if (std::max(std::abs(steps_ - wanted_steps_), std::abs(eased_steps_ - wanted_steps_)) < 1e-4) {
      steps_ = eased_steps_ = wanted_steps_;
    }
    // Catmull and Rom's cubic.
    const auto whole = static_cast<std::size_t>(steps_);
    const double t = steps_ - static_cast<double>(whole);
    const double a = line_.read(std::max<std::size_t>(whole - 1, 1)), b = line_.read(whole);
    const double c = line_.read(whole + 1), d = line_.read(whole + 2);
    return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  }

  Delay delay_;
  double step_rate_;
  double share_per_step_;
  double wanted_steps_ = 1, eased_steps_ = 1, steps_ = 1;
  dsp::DelayLine<float> line_;
};

class Room final : public Insert {
 public:
  Room(const Reverb& reverb, double step_rate)
      : mix_(reverb.mix),
        predelay_steps_(whole_steps(reverb.predelay_seconds, step_rate)),
        predelay_(predelay_steps_ + 1),
        network_(step_rate, {.decay_seconds = dsp::Fdn::decay_seconds(static_cast<float>(reverb.decay)),
                             .size = static_cast<float>(reverb.size),
                             .damping = static_cast<float>(reverb.damping)}) {}

  void reset(const Controls&) noexcept override {
    predelay_.clear();
    network_.clear();
  }

  void tick(const Controls&) noexcept override {}

  double process(double volts) noexcept override {
    predelay_.push(static_cast<float>(volts));
    return volts + mix_ * (network_.process(predelay_.read(predelay_steps_ + 1)).left - volts);
  }

  std::complex<double> gain(double) const noexcept override { return 1 - mix_; }

 private:
  double mix_;
  std::size_t predelay_steps_;
  dsp::DelayLine<float> predelay_;
  dsp::Fdn network_;
};

}  // namespace

std::vector<std::unique_ptr<Insert>> make_inserts(const Circuit& circuit, double step_rate) {
  std::vector<std::unique_ptr<Insert>> inserts;
  inserts.reserve(circuit.delays.size() + circuit.reverbs.size());
  for (const Delay& delay : circuit.delays) inserts.push_back(std::make_unique<Echo>(delay, step_rate));
  for (const Reverb& reverb : circuit.reverbs) inserts.push_back(std::make_unique<Room>(reverb, step_rate));
  return inserts;
}

}  // namespace reedbar::circuit
