#pragma once

#include <complex>
#include <memory>
#include <vector>

#include "circuit/circuit.hpp"

namespace reedbar::circuit {

class Controls;

/// A delay or reverb inside a circuit. It works on the signal alone: the bias at its input passes straight through.
/// But where it says otherwise, it is for the audio thread.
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

/// The circuit's delays, then its reverbs. Not for the audio thread.
std::vector<std::unique_ptr<Insert>> make_inserts(const Circuit& circuit, double step_rate);

}  // namespace reedbar::circuit
