#pragma once

#include <span>

#include "dsp/isa.hpp"
#include "effects/tube/driver.hpp"

namespace reedbar::effects::tube {

/// Runs the first stage on one stretch of samples and the driver on an earlier one; either may be empty. Each tube
/// waits on its own last sample, so the three together take little longer than one alone.
///
/// The first stage's gain is divided out, so that any two tubes can be crossfaded. Audio thread.
template <dsp::Isa>
void run_triodes(TriodeStage& first_stage, std::span<float> first_volts, Driver& driver,
                 std::span<float> driver_volts) noexcept;

}  // namespace reedbar::effects::tube
