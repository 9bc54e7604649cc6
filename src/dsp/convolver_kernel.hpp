#pragma once

#include "dsp/isa.hpp"

// The convolver's loops. A block of `size` complex numbers is its real parts followed by its imaginary parts. Sizes are
// powers of two from 16, and no output overlaps an input.
namespace reedbar::dsp {

struct ConvolverKernels {
  /// out[i] = Σ taps[k] · input[i − k], for a count of taps that 4 divides. It reads and writes up to 7 frames too
  /// many.
  void (*filter)(const float* taps, int count, const float* input, float* out, int frames) noexcept;

  /// One pass of Pease's constant-geometry FFT, and twice its inverse. `twiddles` is a block of half the size.
  void (*forward_pass)(const float* in, const float* twiddles, float* out, int size) noexcept;
  void (*inverse_pass)(const float* in, const float* twiddles, float* out, int size) noexcept;

  /// sum += a · b
  void (*multiply_add)(const float* a, const float* b, float* sum, int size) noexcept;

  /// A real signal times `weights`; and a block times their conjugates.
  void (*weigh)(const float* signal, const float* weights, float* out, int size) noexcept;
  void (*unweigh)(const float* in, const float* weights, float* out, int size) noexcept;
};

template <Isa>
ConvolverKernels convolver_kernels() noexcept;

}  // namespace reedbar::dsp
