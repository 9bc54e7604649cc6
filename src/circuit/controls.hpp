#pragma once

#include <span>
#include <vector>

#include "circuit/model/network.hpp"
#include "dsp/ramp.hpp"

namespace reedbar::circuit {

/// The value that a knob sets between two ends, by equal ratios. Any thread.
inline double between_by_ratio(double from, double to, double position) noexcept {
  return from * std::pow(to / from, position);
}

/// From 0 to 1, at a phase in cycles. Any thread.
double waveform(Lfo::Shape shape, double phase) noexcept;

/// A circuit's knobs and LFOs, and the conductances that they give its variable resistors.
/// All but the constructor is for the audio thread.
class Controls {
 public:
  Controls(const Circuit& circuit, const Network& network, double sample_rate);

  /// How many frames lie between ticks: dsp::tick_frames, or a power of two less if an LFO is fast.
  int tick_frames() const noexcept { return tick_frames_; }

  void set_knob(int knob, float position) noexcept;

  /// Where the knob was last set, without smoothing.
  float target(int knob) const noexcept { return knobs_[knob].target; }

  /// Where a knob or an LFO is at the end of the coming tick, from 0 to 1.
  double position(int knob) const noexcept { return knobs_[knob].ramp.value(); }
  double lfo(int index) const noexcept { return oscillators_[index].value; }
  double tick_seconds() const noexcept { return tick_seconds_; }

  /// Puts the knobs at their targets and the LFOs at their start.
  void reset() noexcept;

  /// Moves on to the end of the coming tick; false if no conductance changes.
  bool tick() noexcept;

  std::span<const double> siemens() const noexcept { return siemens_; }

 private:
  struct SmoothKnob {
    dsp::Ramp ramp;
    float target;
    bool is_switch;
  };

  struct Oscillator {
    Lfo lfo;
    double phase = 0;  // In cycles.
    double value = 0;
  };

  void advance(Oscillator& oscillator) const noexcept;
  bool update_conductances(bool all) noexcept;

  int tick_frames_;
  double tick_seconds_;
  std::vector<SmoothKnob> knobs_;
  std::vector<Oscillator> oscillators_;
  std::vector<VariableResistor> resistors_;
  std::vector<double> siemens_;
};

}  // namespace reedbar::circuit
