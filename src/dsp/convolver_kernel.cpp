#include "dsp/convolver_kernel.hpp"

#include "dsp/simd.hpp"

// The compiler vectorises the plain loops, including the interleaving in the FFT's passes.
namespace reedbar::dsp {
namespace {

// Each lane is one output frame, summed in the same order wherever a block is cut.
void filter_head(const float* taps, int count, const float* input, float* out, int frames) noexcept {
  for (int frame = 0; frame < frames; frame += Floats::size) {
    Floats a(0.F), b(0.F), c(0.F), d(0.F);
    for (int k = 0; k < count; k += 4) {
      const float* past = input + frame - k;
      a = xsimd::fma(Floats(taps[k]), Floats::load_unaligned(past), a);
      b = xsimd::fma(Floats(taps[k + 1]), Floats::load_unaligned(past - 1), b);
      c = xsimd::fma(Floats(taps[k + 2]), Floats::load_unaligned(past - 2), c);
      d = xsimd::fma(Floats(taps[k + 3]), Floats::load_unaligned(past - 3), d);
    }
    ((a + b) + (c + d)).store_unaligned(out + frame);
  }
}

void fft_forward_pass(const float* __restrict in, const float* __restrict twiddles, float* __restrict out,
                      int size) noexcept {
  const long half = size / 2;
  for (long i = 0; i < half; ++i) {
    const float a_re = in[i], a_im = in[size + i], b_re = in[half + i], b_im = in[size + half + i];
    const float re = a_re - b_re, im = a_im - b_im, w_re = twiddles[i], w_im = twiddles[half + i];
    out[2 * i] = a_re + b_re;
    out[2 * i + 1] = re * w_re - im * w_im;
    out[size + 2 * i] = a_im + b_im;
    out[size + 2 * i + 1] = re * w_im + im * w_re;
  }
}

void fft_inverse_pass(const float* __restrict in, const float* __restrict twiddles, float* __restrict out,
                      int size) noexcept {
  const long half = size / 2;
  for (long i = 0; i < half; ++i) {
    const float a_re = in[2 * i], a_im = in[size + 2 * i], b_re = in[2 * i + 1], b_im = in[size + 2 * i + 1];
    const float w_re = twiddles[i], w_im = twiddles[half + i];
    const float re = b_re * w_re + b_im * w_im, im = b_im * w_re - b_re * w_im;
    out[i] = a_re + re;
    out[half + i] = a_re - re;
    out[size + i] = a_im + im;
    out[size + half + i] = a_im - im;
  }
}

void multiply_add_spectra(const float* __restrict a, const float* __restrict b, float* __restrict sum,
                          int size) noexcept {
  for (long i = 0; i < size; ++i) {
    sum[i] += a[i] * b[i] - a[size + i] * b[size + i];
    sum[size + i] += a[i] * b[size + i] + a[size + i] * b[i];
  }
}

void weigh_signal(const float* __restrict signal, const float* __restrict weights, float* __restrict out,
                  int size) noexcept {
  for (long i = 0; i < size; ++i) {
    out[i] = signal[i] * weights[i];
    out[size + i] = signal[i] * weights[size + i];
  }
}

void unweigh_block(const float* __restrict in, const float* __restrict weights, float* __restrict out,
                   int size) noexcept {
  for (long i = 0; i < size; ++i) {
    out[i] = in[i] * weights[i] + in[size + i] * weights[size + i];
    out[size + i] = in[size + i] * weights[i] - in[i] * weights[size + i];
  }
}

}  // namespace

template <>
ConvolverKernels convolver_kernels<compiled_isa>() noexcept {
  return {filter_head, fft_forward_pass, fft_inverse_pass, multiply_add_spectra, weigh_signal, unweigh_block};
}

}  // namespace reedbar::dsp
