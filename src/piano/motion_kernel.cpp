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

constexpr int doublings = 5;
static_assert(1 << doublings == stretch_frames);

// Each bit of the frame's number, as 0 or 1.
constexpr std::array<Stretch, doublings> frame_bits = [] {
  std::array<Stretch, doublings> bits{};
  for (int bit = 0; bit < doublings; ++bit) {
    for (int n = 0; n < stretch_frames; ++n) bits[bit][n] = static_cast<float>(n >> bit & 1);
  }
  return bits;
}();

Phasor doubled(Phasor turn) noexcept { return {turn.re * turn.re - turn.im * turn.im, 2 * turn.re * turn.im}; }

// A bending reed needs this for each mode in every stretch. Up to a quarter of a radian, which is 1.9 kHz at 48 kHz and
// so most modes that last, these terms of Taylor's series are exact to a double's last digit.
Phasor unit_phasor(double radians) noexcept {
  if (radians > 0.25) return {std::cos(radians), std::sin(radians)};
  const double x = radians * radians;
  const double cosine = -1. / 2 + x * (1. / 24 + x * (-1. / 720 + x * (1. / 40320 + x * (-1. / 3628800))));
  const double sine = -1. / 6 + x * (1. / 120 + x * (-1. / 5040 + x * (1. / 362880 + x * (-1. / 39916800))));
  return {1 + x * cosine, radians + radians * x * sine};
}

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

// Any sine obeys x(n + k) = 2 cos(ωk) · x(n) − x(n − k). So half of a stretch follows from the other half, at half the
// arithmetic, and half of each table stays out of the cache.
[[gnu::always_inline]] inline Frames sine_of(const Mode& mode, Phasor phasor) noexcept {
  constexpr int stride = stretch_frames / 4, apart = stride / lanes;
  const Floats re = narrowed(phasor.re), im = narrowed(phasor.im), cosine(mode.cosine[stride]);
  Frames x;
  for (int v = 0; v < 2 * apart; ++v) x.part[v] = re * load(mode.sine, v) + im * load(mode.cosine, v);
  for (int v = 2 * apart; v < vectors; ++v) x.part[v] = (cosine + cosine) * x.part[v - apart] - x.part[v - 2 * apart];
  return x;
}

template <bool Struck>
[[gnu::always_inline]] inline Frames unfaded(const Mode& mode, const Frames& onset) noexcept {
  Frames x = sine_of(mode, mode.ring);
  if constexpr (Struck) {
    const Frames blow = sine_of(mode, mode.blow);
    for (int v = 0; v < vectors; ++v) x.part[v] += blow.part[v] * onset.part[v];
  }
  return x;
}

// What the modes lose in a frame is summed apart, so that it is multiplied by the frame's number only once.
template <bool Struck>
[[gnu::always_inline]] inline Frames displacement(const Mode* modes, int count, const Frames& onset) noexcept {
  Frames sum = unfaded<Struck>(modes[0], onset), loss;
  for (int v = 0; v < vectors; ++v) loss.part[v] = modes[0].fade * sum.part[v];
  for (const Mode* mode = modes + 1; mode < modes + count; ++mode) {
    const Frames x = unfaded<Struck>(*mode, onset);
    for (int v = 0; v < vectors; ++v) {
      sum.part[v] += x.part[v];
      loss.part[v] += mode->fade * x.part[v];
    }
  }
  for (int v = 0; v < vectors; ++v) sum.part[v] -= loss.part[v] * load(frame_numbers, v);
  return sum;
}

template <bool Struck>
[[gnu::noinline]] void add(const Motion& motion, const PickupCurve& curve, float weight, Stretch& sum) noexcept {
  const Frames onset = Struck ? onset_of(motion) : Frames{};
  Frames x = displacement<Struck>(motion.modes.data(), motion.live_modes, onset);
  if (motion.noise != nullptr) {
    for (int v = 0; v < vectors; ++v) {
      x.part[v] += motion.noise_level * Floats::load_unaligned(motion.noise + v * lanes);
    }
  }
  // All results come before any store, which the compiler must assume could change the curve.
  for (int v = 0; v < vectors; ++v) {
    const Floats at = xsimd::min(x.part[v], Floats(curve.ceiling));
    x.part[v] = at * horner(curve.numerator, at) / horner(curve.denominator, at);
  }
  const float gain = weight * motion.gain, gain_change = weight * motion.gain_change;
  for (int v = 0; v < vectors; ++v) {
    const Floats gain_now = Struck ? gain + gain_change * onset.part[v] : Floats(gain);
    store(load(sum, v) + gain_now * x.part[v], sum, v);
  }
}

}  // namespace

template <>
void add_capacitance<dsp::compiled_isa>(const Motion& motion, const PickupCurve& curve, float weight,
                                        Stretch& sum) noexcept {
  if (motion.live_modes == 0) return;
  if (motion.struck) {
    add<true>(motion, curve, weight, sum);
  } else {
    add<false>(motion, curve, weight, sum);
  }
}

template <>
void write_displacement<dsp::compiled_isa>(const Mode* modes, int count, Stretch& sum) noexcept {
  const Frames x = count > 0 ? displacement<false>(modes, count, {}) : Frames{};
  for (int v = 0; v < vectors; ++v) store(x.part[v], sum, v);
}

template <>
void tune_mode<dsp::compiled_isa>(Mode& mode, double radians_per_frame) noexcept {
  // Doubling: each pass turns the frames that are known into as many more, first within a vector and then across them.
  Phasor turn = unit_phasor(radians_per_frame);
  Frames cosine, sine;
  cosine.part[0] = Floats(1.0F);
  sine.part[0] = Floats(0.0F);
  const auto write_turned = [&](int from, int to, const Floats& re, const Floats& im) {
    const Floats c = cosine.part[from], s = sine.part[from];
    cosine.part[to] = c * re - s * im;
    sine.part[to] = c * im + s * re;
  };
#pragma GCC unroll 5
  for (int pass = 0; pass < doublings; ++pass) {
    const Floats re = narrowed(turn.re), im = narrowed(turn.im);
    if (const int known = (1 << pass) / lanes; known == 0) {
      const Floats turns = load(frame_bits[pass], 0);
      write_turned(0, 0, turns * re + (1.0F - turns), turns * im);
    } else {
      for (int v = 0; v < known; ++v) write_turned(v, known + v, re, im);
    }
    turn = doubled(turn);
  }
  for (int v = 0; v < vectors; ++v) {
    store(cosine.part[v], mode.cosine, v);
    store(sine.part[v], mode.sine, v);
  }
  mode.turn = turn;
  mode.radians_per_frame = radians_per_frame;
}

}  // namespace reedbar::piano
