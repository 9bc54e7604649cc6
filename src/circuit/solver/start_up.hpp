#pragma once

#include <vector>

#include "circuit/solver/runner.hpp"

namespace reedbar::circuit {

/// An oscillator would balance at its operating point until rounding errors had grown, which takes a slow one many
/// seconds. Switching a real one on kicks it. This gives that kick to the growing mode alone, so nothing else thumps.
class StartUp {
 public:
  /// Not for the audio thread.
  explicit StartUp(const Network& network) : kick_(network.reactances.size()), states_(kick_) {}

  /// Looks for a mode that grows. The runner must be restored afterwards. Not for the audio thread.
  void find_kick(Runner& runner, const Snapshot& rest, double step_rate, double supply_volts);

  /// Valid until the next call. Audio thread.
  Snapshot kicked(const Snapshot& rest) noexcept;

 private:
  std::vector<double> kick_, states_;
};

}  // namespace reedbar::circuit
