#pragma once

#include <complex>
#include <span>
#include <vector>

#include "circuit/model/network.hpp"

namespace reedbar::circuit {

/// A network with each device replaced by its tangent at an operating point. Not for the audio thread.
class SmallSignal {
 public:
  SmallSignal(const Network& network, std::span<const double> port_volts, std::span<const double> demand_volts,
              std::span<const double> variable_siemens);

  /// The analogue circuit's gain from input to output, given each insert's gain at that frequency; 0 on a pole.
  std::complex<double> gain(double hz, std::span<const std::complex<double>> insert_gains) const;

 private:
  Network network_;
};

}  // namespace reedbar::circuit
