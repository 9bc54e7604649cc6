#pragma once

#include <array>

#include "circuit/devices/op_amp.hpp"
#include "dsp/isa.hpp"
#include "dsp/oversampler.hpp"
#include "effects/clipper/clipper_kernel.hpp"
#include "effects/rig_circuit.hpp"

namespace reedbar::effects {

/// Plays a netlist of the overdrive's size as circuit::Simulator would, but with no iteration: six capacitors, two
/// op-amps and one pair of like diodes, all resting at 0 V. One sample unit is one volt. Keeps the contract of
/// dsp::ControlClock, with the knobs as its settings.
class Clipper {
 public:
  Clipper(const circuit::Circuit& netlist, double sample_rate, dsp::Isa isa = dsp::best_isa());

  /// The knob glides to `position`, 0 to 1, from the next tick on.
  void set_knob(int knob, float position) noexcept { circuit_.knobs.set_knob(knob, position); }

  void reset() noexcept;
  void tick() noexcept;
  void process(float* volts, int frames) noexcept;

  double latency_frames() const noexcept { return oversampler_.latency_frames(); }

 private:
  ClipperStep step_for(const circuit::Matrix& tuned) noexcept;
  void make_step() noexcept;
  void run(float* volts, int steps) noexcept;
  void change_a_region() noexcept;

  dsp::Oversampler oversampler_;
  TunedModel circuit_;      // As it is at the end of this tick.
  circuit::Matrix before_;  // As it was at the start, if `gliding_`.
  circuit::Matrix with_regions_;
  std::array<circuit::Region, ClipperStep::op_amp_count> regions_{};
  ClipperWork work_;
  ClipperStep slope_;  // In each frame.
  bool gliding_ = false;
  int glided_frames_ = 0;
  decltype(&run_clipper<dsp::Isa::baseline>) run_;
};

}  // namespace reedbar::effects
