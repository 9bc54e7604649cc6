#pragma once

#include <span>

#include "circuit/simulator.hpp"
#include "effects/tube_preamp.hpp"

namespace reedbar::effects::tube {

/// One of the passive tone stacks in presets/rig, with its bright switch. Construct it off the audio thread; the rest
/// is real-time safe.
class ToneStack {
 public:
  ToneStack(ToneVoicing voicing, double sample_rate);

  /// The pots glide to these settings.
  void turn_knobs(const TubeSettings& settings) noexcept;

  /// Forgets the past, with the pots at once where they were last turned.
  void reset() noexcept { network_.reset(); }

  /// Makes up the stack's loss, so that every voicing drives the next tube equally hard with the knobs at half.
  void process(std::span<float> volts) noexcept;

  /// What process() multiplies the bare network's output by.
  float make_up_gain() const noexcept { return make_up_gain_; }

 private:
  circuit::Simulator network_;
  float make_up_gain_;
};

}  // namespace reedbar::effects::tube
