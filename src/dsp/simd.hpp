#pragma once

// For *_kernel.cpp files only: see dsp/isa.hpp.
#include <xsimd/xsimd.hpp>

#include "dsp/isa.hpp"

namespace reedbar::dsp {

constexpr Isa compiled_isa = Isa::REEDBAR_ISA;

using Floats = xsimd::batch<float>;
using Doubles = xsimd::batch<double>;

}  // namespace reedbar::dsp
