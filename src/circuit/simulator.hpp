#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "circuit/circuit.hpp"
#include "dsp/isa.hpp"

namespace reedbar::circuit {

/// All give the same sound: see docs/solver.md. `condensed` is the sparse one, with matrices wherever they hold.
enum class Solver { cheaper, dense, sparse, condensed };

struct SimulatorOptions {
  double sample_rate = 48000;
  int oversampling = 0;  // 1, 2, 4 or 8; 0 takes the netlist's, or a default. A linear circuit gets 1.
  dsp::Isa isa = dsp::best_isa();
  bool watchable = false;  // Whether watch() is to work. It takes a second model's memory, and no time while playing.
  Solver solver = Solver::cheaper;
  bool keeps_equations = true;  // Whether response() is to work. Playing has no need of them.
};

/// Where process() writes a node's voltage, once for each frame.
struct Trace {
  Node node;
  float* volts;
};

/// Plays audio through a circuit. One sample unit is one volt.
class Simulator {
 public:
  /// Compiles the circuit and finds its operating point, with the knobs where the circuit has them.
  /// Throws text::InputError if it cannot be solved. Not for the audio thread.
  Simulator(const Circuit& circuit, const SimulatorOptions& options);
  ~Simulator();
  Simulator(Simulator&&) noexcept;
  Simulator& operator=(Simulator&&) noexcept;

  /// Returns to the operating point, with the knobs at once where they were last set. Audio thread.
  void reset() noexcept;

  /// The operating point of the last reset, as plain numbers. Not for the audio thread.
  std::vector<double> rest_state() const;

  /// As reset(), but takes a rest_state(), or a blend of several, instead of solving. Audio thread.
  void reset_to(std::span<const double> state) noexcept;

  /// Turns Circuit::knobs[knob] to `position`, 0 to 1; it glides there. Audio thread.
  void set_knob(int knob, float position) noexcept;

  /// Replaces input volts with the output node's volts. Any length, with the same bits for any split. Audio thread.
  void process(float* volts, int frames) noexcept;

  /// The same, and fills each trace with node_volts() as of each frame. Audio thread.
  void process(float* volts, int frames, std::span<const Trace> traces) noexcept;

  /// Starts or stops working out every one of named_nodes() at every step. The sound goes on unbroken. Audio thread.
  void watch(bool on) noexcept;

  /// While watching, a named node's voltage at the solver's last step, which no downsampling filter has smoothed.
  /// Otherwise, and before the first step, its voltage at rest. Audio thread.
  double node_volts(Node node) const noexcept;

  int oversampling() const noexcept;
  double latency_frames() const noexcept;

  /// The one in use. Whatever was asked, equations that do not suit the matrices get the sparse solver without them,
  /// and those that do not suit that get the dense one.
  Solver solver() const noexcept;

  /// How many steps it has made by matrices. A `condensed` solver makes the others as a `sparse` one does.
  std::uint64_t condensed_steps() const noexcept;

  /// The output node's voltage with no input, as of the last reset.
  double resting_output_volts() const noexcept;

  /// How often the solver has failed and reset itself.
  std::uint32_t faults() const noexcept;

  /// Every node's voltage at the operating point, indexed by Node. Not for the audio thread.
  std::vector<double> operating_point() const;

  /// The small-signal gain at the operating point, for each frequency. Needs `keeps_equations`.
  /// Not for the audio thread.
  std::vector<std::complex<double>> response(std::span<const double> frequencies_hz) const;

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace reedbar::circuit
