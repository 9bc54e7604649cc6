#pragma once

#include <span>
#include <vector>

#include "circuit/solver/runner.hpp"

namespace reedbar::circuit {

/// Where a circuit rests with no input. All but the constructor is for the audio thread.
class OperatingPoint {
 public:
  /// Takes a dc_model().
  OperatingPoint(Model model, dsp::Isa isa);

  /// Finds it for those conductances of the variable resistors, in bounded time. The answer does not depend on earlier
  /// ones, but for the first. If there is none it returns false and keeps the last.
  bool find(std::span<const double> siemens) noexcept;

  /// The last answer as plain numbers, and back. save() is not for the audio thread.
  std::vector<double> save() const;
  void load(std::span<const double> numbers) noexcept;

  Snapshot snapshot() const noexcept { return latest_.snapshot(); }
  std::span<const double> siemens() const noexcept { return siemens_; }
  double output_volts() const noexcept { return outputs_[0]; }
  double insert_volts(int insert) const noexcept { return outputs_[1 + insert]; }
  std::span<const double> node_volts() const noexcept;

 private:
  struct Saved {
    explicit Saved(const Model& model);
    void take(const Snapshot& snapshot) noexcept;
    Snapshot snapshot() const noexcept { return {states, port_volts, demand_volts}; }

    std::vector<double> states, port_volts, demand_volts;
  };

  bool solve_from(const Saved& start, std::span<const double> siemens, double supply_share) noexcept;
  bool step_sources(std::span<const double> siemens) noexcept;

  Runner runner_;
  Saved unpowered_, first_, stepped_, latest_;
  bool found_first_ = false;
  std::vector<double> siemens_, outputs_;
};

}  // namespace reedbar::circuit
