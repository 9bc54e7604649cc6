#pragma once

#include <complex>
#include <memory>
#include <vector>

#include "circuit/circuit.hpp"

namespace reedbar::circuit {

class Controls;

/// A delay, reverb or wave inside a circuit. It works on the signal alone: the bias at its input passes straight
/// through. But where it says otherwise, it is for the audio thread.
class Insert {
 public:
  Insert() = default;
  virtual ~Insert() = default;
  Insert(const Insert&) = delete;
  Insert& operator=(const Insert&) = delete;

  /// Forgets the past, in constant time.
  virtual void reset(const Controls& controls) noexcept = 0;
  virtual void tick(const Controls& controls) noexcept = 0;
  virtual double process(double volts) noexcept = 0;

  /// The steady gain at a frequency. A reverb's tail has no smooth one, so only its dry path counts. Any thread.
  virtual std::complex<double> gain(double hz) const noexcept = 0;
};

/// Follows a control in a straight line through each tick. Audio thread.
class Glide {
 public:
  void reset(double value) noexcept { value_ = value, change_ = 0; }
  void aim(double target, double steps) noexcept { change_ = (target - value_) / steps; }
  double next() noexcept { return value_ += change_; }
  double value() const noexcept { return value_; }

 private:
  double value_ = 0, change_ = 0;
};

/// The circuit's delays, then its reverbs, then its waves. Not for the audio thread.
std::vector<std::unique_ptr<Insert>> make_inserts(const Circuit& circuit, double step_rate);

}  // namespace reedbar::circuit
