#pragma once

#include <span>
#include <vector>

#include "circuit/model/network.hpp"
#include "circuit/sparse/batches.hpp"

namespace reedbar::circuit {

/// Where each of a Model's states is kept. A junction's charge follows its port's own voltage and current, and acts
/// along the device's own paths. So it needs no row and no column: the port remembers it, as a current to add to its
/// own. That is half of most pedals' states, and the sums are the same.
class StateHomes {
 public:
  /// Sets the blocks' constants for what they are to remember. Takes a derivative_per_second(). Not for the audio
  /// thread.
  StateHomes(const Network& network, double per_second, Batches& batches);

  /// The states that no port remembers, in the order in which the program has them.
  const std::vector<int>& in_program() const noexcept { return in_program_; }

  // To and from the Model's states. Those that share a port come back with the same sum. Audio thread.
  void take(std::span<const double> states, double* program_states, Batches& batches) const noexcept;
  void give(std::span<double> states, const double* program_states, const Batches& batches) const noexcept;

 private:
  struct Remembered {
    int state, port;
    double amperes_per_unit;
    double sign;    // Of the state, against the port's voltage.
    bool is_first;  // Of its port's.
  };

  std::vector<int> in_program_;
  std::vector<Remembered> remembered_;  // A port's first comes first.
};

}  // namespace reedbar::circuit
