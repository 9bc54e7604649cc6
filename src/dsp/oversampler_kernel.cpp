#include <algorithm>

#include "dsp/oversampler.hpp"
#include "dsp/simd.hpp"

// Each section waits on its own last output, so all stages share one loop and wait together.
namespace reedbar::dsp {
namespace {

using FloatPair = HalfBand<1>::Pair;

template <int sections>
[[gnu::always_inline]] inline FloatPair all_pass(HalfBand<sections>& stage, FloatPair x) noexcept {
#pragma GCC unroll 4
  for (int i = 0; i < sections; ++i) {
    const FloatPair c = stage.coefficients[i], last_x = stage.memory[i], last_y = stage.memory[i + 1];
    stage.memory[i] = x;
    // What comes latest goes in last: in a long stage the section before, and in a short, fast one its own output.
    x = sections > 2 ? (last_x - c * last_y) + c * x : (last_x + c * x) - c * last_y;
  }
  return stage.memory[sections] = x;
}

/// The stage that takes the rate from `factor / 2` to `factor`.
template <int factor>
[[gnu::always_inline]] inline auto& stage_for(HalfBands& stages) noexcept {
  if constexpr (factor == 2) return stages.first;
  if constexpr (factor == 4) return stages.second;
  if constexpr (factor == 8) return stages.third;
}

/// Takes one sample at `from` times the base rate up to `to` times.
template <int from, int to>
[[gnu::always_inline]] inline void raise_sample(HalfBands& stages, float x, float* out) noexcept {
  if constexpr (from == to) {
    *out = x;
  } else {
    const FloatPair y = all_pass(stage_for<2 * from>(stages), FloatPair{x, x});
    raise_sample<2 * from, to>(stages, y[0], out);
    raise_sample<2 * from, to>(stages, y[1], out + to / (2 * from));
  }
}

/// Gives one sample at `to` times the base rate, which each halving has left twice too large.
template <int from, int to>
[[gnu::always_inline]] inline float lower_sample(HalfBands& stages, const float* in) noexcept {
  if constexpr (from == to) {
    return *in;
  } else {
    const float early = lower_sample<from, 2 * to>(stages, in);
    const float late = lower_sample<from, 2 * to>(stages, in + from / (2 * to));
    const FloatPair y = all_pass(stage_for<2 * to>(stages), FloatPair{late, early});
    return y[0] + y[1];
  }
}

// Without flush-to-zero, as in WebAssembly, a tail would ring for ever among the denormal numbers, which are slow.
constexpr unsigned frames_between_flushes = 64;
constexpr float least_kept = 1e-25F;

template <int sections>
[[gnu::always_inline]] inline void flush(HalfBand<sections>& stage) noexcept {
#pragma GCC unroll 5
  for (FloatPair& pair : stage.memory) {
    // The sum has no room for what is far smaller.
    constexpr float large = least_kept * (1 << 24);
    pair = (pair + large) - large;
  }
}

/// Works on a copy of the stages, which the compiler may keep in registers.
template <int factor, bool up>
[[gnu::noinline]] void change_rate(HalfBands& kept, const float* in, float* out, int frames) noexcept {
  HalfBands stages = kept;
  for (int i = 0; i < frames; ++i) {
    if constexpr (up) {
      raise_sample<1, factor>(stages, in[i], out + factor * i);
    } else {
      out[i] = lower_sample<factor, 1>(stages, in + factor * i) * (1.F / factor);
    }
    if (++stages.frames % frames_between_flushes != 0) continue;
    flush(stages.first);
    if constexpr (factor >= 4) flush(stages.second);
    if constexpr (factor >= 8) flush(stages.third);
  }
  kept.frames = stages.frames;
  kept.first.memory = stages.first.memory;
  if constexpr (factor >= 4) kept.second.memory = stages.second.memory;
  if constexpr (factor >= 8) kept.third.memory = stages.third.memory;
}

template <bool up>
void change_rate_by(HalfBands& stages, int factor, const float* in, float* out, int frames) noexcept {
  switch (factor) {
    case 2: return change_rate<2, up>(stages, in, out, frames);
    case 4: return change_rate<4, up>(stages, in, out, frames);
    case 8: return change_rate<8, up>(stages, in, out, frames);
    default: std::copy_n(in, frames, out);
  }
}

}  // namespace

template <>
void raise_rate<compiled_isa>(HalfBands& stages, int factor, const float* in, float* out, int frames) noexcept {
  change_rate_by<true>(stages, factor, in, out, frames);
}

template <>
void lower_rate<compiled_isa>(HalfBands& stages, int factor, const float* in, float* out, int frames) noexcept {
  change_rate_by<false>(stages, factor, in, out, frames);
}

}  // namespace reedbar::dsp
