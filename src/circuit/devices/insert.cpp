#include "circuit/devices/insert.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/controls.hpp"
#include "circuit/devices/wave.hpp"
#include "dsp/delay_line.hpp"
#include "dsp/fdn.hpp"
#include "dsp/units.hpp"

namespace reedbar::circuit {
namespace {

std::size_t whole_steps(double seconds, double step_rate) {
  return static_cast<std::size_t>(std::round(seconds * step_rate));
}

/// Catmull and Rom's cubic.
double read_between(const dsp::DelayLine<float>& line, double steps) noexcept {
  const auto whole = static_cast<std::size_t>(steps);
  const double t = steps - static_cast<double>(whole);
  const double a = line.read(std::max<std::size_t>(whole - 1, 1)), b = line.read(whole);
  const double c = line.read(whole + 1), d = line.read(whole + 2);
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

double longest_seconds(const Delay& delay) {
  return std::max(delay.seconds, delay.time_knob < 0 ? 0 : delay.top_seconds) * (1 + delay.depth);
}

std::complex<double> echo_gain(const Delay& delay, double hz, double seconds) noexcept {
  const std::complex<double> turn = std::polar(1.0, -dsp::two_pi * hz * seconds);
  return 1 - delay.mix + delay.mix * turn / (1.0 - delay.feedback * turn);
}

class Echo final : public Insert {
 public:
  Echo(Delay delay, double step_rate)
      : delay_(std::move(delay)),
        step_rate_(step_rate),
        share_per_step_(1 / (tape_seconds * step_rate)),
        line_(whole_steps(longest_seconds(delay_), step_rate) + 4) {}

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
    return echo_gain(delay_, hz, wanted_steps_ / step_rate_);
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
    return read_between(line_, steps_);
  }

  Delay delay_;
  double step_rate_;
  double share_per_step_;
  double wanted_steps_ = 1, eased_steps_ = 1, steps_ = 1;
  dsp::DelayLine<float> line_;
};

/// A bucket brigade whose clock an LFO sweeps.
class SweptDelay final : public Insert {
 public:
  SweptDelay(Delay delay, double step_rate)
      : delay_(std::move(delay)), step_rate_(step_rate), line_(whole_steps(longest_seconds(delay_), step_rate) + 5) {}

  void reset(const Controls& controls) noexcept override {
    steps_.reset(wanted_steps(controls));
    line_.clear();
  }

  void tick(const Controls& controls) noexcept override {
    steps_.aim(wanted_steps(controls), controls.tick_seconds() * step_rate_);
  }

  double process(double volts) noexcept override {
    const double echo = read_between(line_, std::max(steps_.next(), 1.0));
    line_.push(static_cast<float>(volts + delay_.feedback * echo));
    return volts + delay_.mix * (echo - volts);
  }

  std::complex<double> gain(double hz) const noexcept override {
    return echo_gain(delay_, hz, steps_.value() / step_rate_);
  }

 private:
  double wanted_steps(const Controls& controls) const noexcept {
    const double seconds = delay_.time_knob < 0 ? delay_.seconds
                                                : between_by_ratio(delay_.seconds, delay_.top_seconds,
                                                                   controls.position(delay_.time_knob));
    const double depth = delay_.depth * (delay_.depth_knob < 0 ? 1 : controls.position(delay_.depth_knob));
    return seconds * step_rate_ * (1 + depth * (2 * controls.lfo(delay_.lfo) - 1));
  }

  Delay delay_;
  double step_rate_;
  Glide steps_;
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
  inserts.reserve(circuit.delays.size() + circuit.reverbs.size() + circuit.waves.size());
  for (const Delay& delay : circuit.delays) {
    if (delay.lfo < 0) {
      inserts.push_back(std::make_unique<Echo>(delay, step_rate));
    } else {
      inserts.push_back(std::make_unique<SweptDelay>(delay, step_rate));
    }
  }
  for (const Reverb& reverb : circuit.reverbs) inserts.push_back(std::make_unique<Room>(reverb, step_rate));
  for (const Wave& wave : circuit.waves) inserts.push_back(make_wave(wave, circuit, step_rate));
  return inserts;
}

}  // namespace reedbar::circuit
