#include "piano/motion.hpp"

#include <algorithm>

#include "dsp/s_curve.hpp"

namespace reedbar::piano {

MotionKernels::MotionKernels(dsp::Isa isa) noexcept
    : add_capacitance(REEDBAR_KERNEL(piano::add_capacitance, isa)),
      write_displacement(REEDBAR_KERNEL(piano::write_displacement, isa)),
      tune_mode(REEDBAR_KERNEL(piano::tune_mode, isa)) {}

float onset_at(const Motion& motion, int frame) noexcept {
  return dsp::s_curve(std::clamp(motion.progress + motion.progress_per_frame * static_cast<float>(frame), 0.0F, 1.0F));
}

void end_blow(Motion& motion, int frame) noexcept {
  if (!motion.struck) return;
  const float landed = onset_at(motion, frame);
  for (Mode& mode : std::span(motion.modes.data(), motion.live_modes)) mode.ring = mode.ring + mode.blow * landed;
  motion.gain += motion.gain_change * landed;
  motion.struck = false;
}

void advance_blow(Motion& motion) noexcept {
  for (Mode& mode : std::span(motion.modes.data(), motion.live_modes)) mode.blow = mode.advanced(mode.blow);
  motion.progress += motion.progress_per_frame * stretch_frames;
  if (motion.progress >= 1) end_blow(motion, 0);
}

}  // namespace reedbar::piano
