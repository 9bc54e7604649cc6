#include <cmath>

#include "dsp/simd.hpp"
#include "piano/motion.hpp"

namespace reedbar::piano {
namespace {

using dsp::Floats;

constexpr int lanes = Floats::size;
constexpr int vectors = stretch_frames / lanes;

// A stretch in registers.
struct Frames {
  Floats part[vectors];
};

constexpr Stretch frame_numbers = [] {
  Stretch numbers{};
  for (int n = 0; n < stretch_frames; ++n) numbers[n] = static_cast<float>(n);
  return numbers;
}();

Floats load(const Stretch& stretch, int part) noexcept { return Floats::load_aligned(stretch.data() + part * lanes); }
void store(const Floats& values, Stretch& stretch, int part) noexcept {
  values.store_aligned(stretch.data() + part * lanes);
}
Floats narrowed(double value) noexcept { return xsimd::broadcast(static_cast<float>(value)); }

template <std::size_t Size>
Floats horner(const std::array<float, Size>& coefficients, const Floats& x) noexcept {
  Floats sum(coefficients[Size - 1]);
  for (std::size_t i = Size - 1; i-- > 0;) sum = sum * x + Floats(coefficients[i]);
  return sum;
}

Frames onset_of(const Motion& motion) noexcept {
  Frames onset;
  for (int v = 0; v < vectors; ++v) {
    const Floats progress = motion.progress + motion.progress_per_frame * load(frame_numbers, v);
    const Floats p = xsimd::min(xsimd::max(progress, Floats(0.0F)), Floats(1.0F));
    onset.part[v] = p * p * (3.0F - 2.0F * p);
  }
  return onset;
}

template <bool Struck>
[[gnu::always_inline]] inline Frames displacement(const Mode* modes, int count, const Frames& onset) noexcept {
  Frames sum;
  for (Floats& part : sum.part) part = Floats(0.0F);
  for (const Mode* mode = modes; mode != modes + count; ++mode) {
    for (int v = 0; v < vectors; ++v) {
      Floats re = narrowed(mode->ring.re), im = narrowed(mode->ring.im);
      if constexpr (Struck) {
        re += narrowed(mode->blow.re) * onset.part[v];
        im += narrowed(mode->blow.im) * onset.part[v];
      }
      const Floats envelope = 1.0F - mode->fade * load(frame_numbers, v);
      sum.part[v] += (re * load(mode->sine, v) + im * load(mode->cosine, v)) * envelope;
    }
  }
  return sum;
}

template <bool Struck>
void add(const Motion& motion, const PickupCurve& curve, float weight, Stretch& sum) noexcept {
  const Frames onset = Struck ? onset_of(motion) : Frames{};
  Frames x = displacement<Struck>(motion.modes.data(), motion.live_modes, onset);
  if (motion.noise != nullptr) {
    for (int v = 0; v < vectors; ++v) {
      x.part[v] += motion.noise_level * Floats::load_unaligned(motion.noise + v * lanes);
    }
  }
  // All results come before any store, which the compiler must assume could change the curve.
  for (int v = 0; v < vectors; ++v) {
    Floats gain(weight * motion.gain);
    if constexpr (Struck) gain += weight * motion.gain_change * onset.part[v];
    const Floats at = xsimd::min(x.part[v], Floats(curve.ceiling));
    x.part[v] = gain * at * horner(curve.numerator, at) / horner(curve.denominator, at);
  }
  for (int v = 0; v < vectors; ++v) store(load(sum, v) + x.part[v], sum, v);
}

}  // namespace

template <>
void add_capacitance<dsp::compiled_isa>(const Motion& motion, const PickupCurve& curve, float weight,
                                        Stretch& sum) noexcept {
  if (motion.struck) {
    add<true>(motion, curve, weight, sum);
  } else {
    add<false>(motion, curve, weight, sum);
  }
}

template <>
void write_displacement<dsp::compiled_isa>(const Mode* modes, int count, Stretch& sum) noexcept {
  const Frames x = displacement<false>(modes, count, {});
  for (int v = 0; v < vectors; ++v) store(x.part[v], sum, v);
}

template <>
void tune_mode<dsp::compiled_isa>(Mode& mode, double radians_per_frame) noexcept {
  // One sine and cosine, then doubling: each pass turns the part of the table that is known into the next part.
  Phasor turn{std::cos(radians_per_frame), std::sin(radians_per_frame)};
  mode.cosine[0] = 1;
  mode.sine[0] = 0;
#pragma GCC unroll 5
  for (int known = 1; known < stretch_frames; known *= 2) {
    const auto re = static_cast<float>(turn.re), im = static_cast<float>(turn.im);
    for (int n = 0; n < known; ++n) {
      mode.cosine[known + n] = mode.cosine[n] * re - mode.sine[n] * im;
      mode.sine[known + n] = mode.cosine[n] * im + mode.sine[n] * re;
    }
    turn = {turn.re * turn.re - turn.im * turn.im, 2 * turn.re * turn.im};
  }
  mode.turn = turn;
  mode.radians_per_frame = radians_per_frame;
}

}  // namespace reedbar::piano
