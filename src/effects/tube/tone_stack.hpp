#pragma once

#include <array>
#include <span>

#include "dsp/control_clock.hpp"
#include "dsp/ramp.hpp"
#include "effects/rig_circuit.hpp"
#include "effects/tube/triode_lanes.hpp"
#include "effects/tube_preamp.hpp"

namespace reedbar::effects::tube {

inline constexpr int oversampling = 4;

/// A tone stack, a frame at a time: one matrix from its four capacitors and the frame's four samples to the same.
struct StackFilter {
  struct Column {
    Lanes states, outputs;
  };
  using Matrix = std::array<Column, 8>;  // The states' columns, then the inputs'.

  /// A pot's last degrees change the sound so fast that a straight line for a whole tick would be heard to bend.
  static constexpr int frames_per_slope = dsp::tick_frames / oversampling;

  /// What to add to the matrix before the next frame, while `gliding`.
  [[gnu::always_inline]] const Matrix& next_slope() noexcept { return slopes[glided_frames++ / frames_per_slope]; }

  Matrix matrix{};
  std::array<Matrix, dsp::tick_frames / frames_per_slope> slopes{};
  Lanes states{};
  bool gliding = false;
  int glided_frames = 0;  // In this tick.
};

/// One of the passive tone stacks in presets/rig, with its bright switch. Construct it off the audio thread; the rest
/// is real-time safe.
class ToneStack {
 public:
  /// `sample_rate` is the oversampled one.
  ToneStack(ToneVoicing voicing, double sample_rate);

  /// The pots glide to these settings.
  void turn_knobs(const TubeSettings& settings) noexcept;

  /// Forgets the past, with the pots at once where they were last turned.
  void reset() noexcept;

  /// Comes before each dsp::tick_frames frames.
  void tick() noexcept;

  /// Makes up the stack's loss, so that every voicing drives the next tube equally hard with the knobs at half. It
  /// takes whole frames, and is the plain statement of what the kernel does with filter().
  void process(std::span<float> volts) noexcept;

  StackFilter& filter() noexcept { return filter_; }

  /// What process() multiplies the bare network's output by.
  float make_up_gain() const noexcept { return make_up_gain_; }

 private:
  /// Starts a pot off gently, since its wiper may be leaving a short circuit at the end of the track.
  struct EasedPot {
    dsp::Ramp eased;
    float wanted = 0.5F;
  };

  StackFilter::Matrix tuned_matrix() noexcept;

  TunedModel network_;
  float make_up_gain_;
  std::array<EasedPot, 3> pots_;
  StackFilter filter_;
  StackFilter::Matrix target_{};  // Where this tick ends.
};

}  // namespace reedbar::effects::tube
