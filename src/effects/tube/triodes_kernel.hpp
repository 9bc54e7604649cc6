#pragma once

#include <array>

#include "dsp/control_clock.hpp"
#include "dsp/isa.hpp"
#include "effects/tube/driver.hpp"
#include "effects/tube/tone_stack.hpp"
#include "effects/tube/triode_lanes.hpp"

namespace reedbar::effects::tube {

/// The tubes as the kernel plays them. The stages that it is given must outlive it. Audio thread.
struct Triodes {
  enum Lane { recovery_lane, driver_lane, first_lane, old_first_lane };

  /// Starts from the operating point.
  void reset(const TriodeStage& first, const Driver& driver) noexcept {
    lanes.seat(recovery_lane, driver.recovery_stage());
    lanes.seat(driver_lane, driver.driver_stage());
    lanes.seat(first_lane, first);
    lanes.seat(old_first_lane, first);
    first_stage = &first;
    output.reset();
    recovered_volts = 0;
  }

  /// The new tube starts at rest, and the old one plays on beside it for as long as `tube_changes`.
  void change_first_stage(const TriodeStage& first) noexcept {
    lanes.seat(old_first_lane, *first_stage);
    lanes.state.copy_lane(old_first_lane, lanes.state, first_lane);
    lanes.seat(first_lane, first);
    first_stage = &first;
  }

  TriodeLanes lanes{};
  OutputStage output;
  double recovered_volts = 0;  // On their way from the recovery stage to the driver.
  const TriodeStage* first_stage = nullptr;
};

/// What lies between the first tube and the second, for each frame. A share is the new part's in a crossfade.
struct TriodeControls {
  StackFilter* stack;
  StackFilter* old_stack;  // Null unless it is fading out.
  bool tube_changes;
  std::array<float, dsp::tick_frames> tube_share, stack_share, volume;
};

/// Takes up to a tick of frames, `oversampling` samples each, through the first tube, the tone stack, the volume and
/// the Driver. The first stage's gain is divided out, so that any two tubes can be crossfaded. Audio thread.
template <dsp::Isa>
void run_triodes(Triodes& triodes, const TriodeControls& controls, float* volts, int frames) noexcept;

}  // namespace reedbar::effects::tube
