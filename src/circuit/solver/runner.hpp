#pragma once

#include <span>

#include "circuit/solver/workspace.hpp"
#include "dsp/isa.hpp"

namespace reedbar::circuit {

/// The value of every state, port and op-amp at one instant.
struct Snapshot {
  std::span<const double> states, port_volts, demand_volts;
};

/// Steps a Model through time. All but the constructor is for the audio thread.
class Runner {
 public:
  Runner(Model model, dsp::Isa isa, int steps_per_frame = 1, Glides glides = Glides::yes);

  const Model& model() const noexcept { return work_.model; }

  /// Sets the variable resistors at once, with that share of the supplies.
  void tune(std::span<const double> siemens, double supply_share = 1) noexcept;

  /// Takes the variable resistors there in a straight line. Call it or hold() again after exactly `frames`.
  /// Only with Glides::yes.
  void glide(std::span<const double> siemens, int frames) noexcept;
  void hold() noexcept;

  /// With `topple`, an op-amp whose feedback is regenerative starts on a rail.
  void restore(const Snapshot& snapshot, bool topple = true) noexcept;

  /// Goes on from where `other` is, whose model may differ only in what it watches. A glide ends, at those
  /// conductances.
  void take_over(const Runner& other, std::span<const double> siemens) noexcept;

  /// Whether the last step left each op-amp in the region that its input asks for.
  bool op_amps_agree() const noexcept;

  Region region(int op_amp) const noexcept { return work_.regions[op_amp]; }

  /// The resistance of the linear network as the port sees it.
  double source_ohms(int port) const noexcept {
    return ohms_for_limiting(work_.matrix(model().rows.ports[port], model().columns.ports[port]));
  }

  /// Valid until the next step.
  Snapshot snapshot() const noexcept;

  /// Takes the junctions that have stopped conducting out of Newton's method. They wake by themselves.
  void rest_idle_ports() noexcept;

  /// Replaces input volts with output volts, less the offset. Returns how many steps were made before one failed; that
  /// one has changed no state.
  int run(float* volts, int steps) noexcept { return run_steps_(work_, volts, steps); }

  void set_output_offset(double volts) noexcept { work_.output_offset_volts = volts; }
  double output_offset_volts() const noexcept { return work_.output_offset_volts; }
  void set_input(int index, double volts) noexcept { work_.inputs[index] = volts; }
  std::span<const double> inputs() const noexcept { return work_.inputs; }
  std::span<const double> outputs() const noexcept { return rows(model().rows.outputs); }
  std::span<const double> watched_volts() const noexcept { return rows(model().rows.watched); }

 private:
  std::span<const double> rows(Span span) const noexcept {
    return std::span(work_.rows).subspan(span.first, span.count);
  }

  Workspace work_;
  decltype(&fold_resistors<dsp::Isa::baseline>) fold_resistors_;
  decltype(&fold_op_amps<dsp::Isa::baseline>) fold_op_amps_;
  decltype(&run_steps<dsp::Isa::baseline>) run_steps_;
};

}  // namespace reedbar::circuit
