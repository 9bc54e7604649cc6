#include "dsp/oversampler.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/control_clock.hpp"

namespace reedbar::dsp {
namespace {

// The all-pass coefficient for one pole pair of an elliptic half-band filter, through Jacobi's theta series.
double elliptic_coefficient(int index, int count, double transition) {
  using std::numbers::pi;
  const double selectivity = std::pow(std::tan((1 - 2 * transition) * pi / 4), 2);
  const double root = std::pow(1 - selectivity * selectivity, 0.25);
  const double e = (1 - root) / (1 + root) / 2;
  const double nome = e + 2 * std::pow(e, 5) + 15 * std::pow(e, 9) + 150 * std::pow(e, 13);
  const double angle = pi * (index + 1) / (2 * count + 1);
  double sines = std::sin(angle);
  double cosines = 0.5;
  for (int m = 1; m < 5; ++m) {
    const double sign = m % 2 == 0 ? 1 : -1;
    sines += sign * std::pow(nome, m * (m + 1)) * std::sin((2 * m + 1) * angle);
    cosines += sign * std::pow(nome, m * m) * std::cos(2 * m * angle);
  }
  const double w2 = std::sqrt(nome) * std::pow(sines / cosines, 2);
  const double damping = std::sqrt((1 - w2 * selectivity) * (1 - w2 / selectivity)) / (1 + w2);
  return (1 - damping) / (1 + damping);
}

}  // namespace

template <int sections>
HalfBand<sections>::HalfBand(double transition) noexcept {
  for (int i = 0; i < 2 * sections; ++i) {
    coefficients_[i / 2][i % 2] = static_cast<float>(elliptic_coefficient(i, 2 * sections, transition));
  }
}

template <int sections>
double HalfBand<sections>::round_trip_frames() const noexcept {
  double frames = 0;
  for (const Pair c : coefficients_) frames += (1 - c[0]) / (1 + c[0]) + (1 - c[1]) / (1 + c[1]);
  return frames;
}

template <int sections>
inline auto HalfBand<sections>::step(Pair x, const std::array<Pair, sections>& coefficients, Memory& memory) noexcept
    -> Pair {
#pragma GCC unroll 4
  for (int i = 0; i < sections; ++i) {
    const Pair y = coefficients[i] * (x - memory[i + 1]) + memory[i];
    memory[i] = x;
    x = y;
  }
  return memory[sections] = x;
}

// Both loops work on copies, which the compiler may keep in registers.
template <int sections>
void HalfBand<sections>::upsample(const float* in, float* out, int frames) noexcept {
  const auto coefficients = coefficients_;
  Memory memory = memory_;
  for (int i = 0; i < frames; ++i) {
    const Pair y = step(Pair{in[i], in[i]}, coefficients, memory);
    out[2 * i] = y[0];
    out[2 * i + 1] = y[1];
  }
  memory_ = memory;
}

template <int sections>
void HalfBand<sections>::downsample(const float* in, float* out, int frames) noexcept {
  const auto coefficients = coefficients_;
  Memory memory = memory_;
  for (int i = 0; i < frames; ++i) {
    const Pair y = step(Pair{in[2 * i + 1], in[2 * i]}, coefficients, memory);
    out[i] = 0.5F * (y[0] + y[1]);
  }
  memory_ = memory;
}

template class HalfBand<1>;
template class HalfBand<2>;
template class HalfBand<4>;

double Oversampler::latency_frames() const noexcept {
  return (factor_ >= 2 ? up_.first.round_trip_frames() : 0) + (factor_ >= 4 ? up_.second.round_trip_frames() / 2 : 0) +
         (factor_ >= 8 ? up_.third.round_trip_frames() / 4 : 0);
}

void Oversampler::reset() noexcept {
  for (Stages* stages : {&up_, &down_}) {
    stages->first.reset();
    stages->second.reset();
    stages->third.reset();
  }
}

void Oversampler::upsample(const float* in, float* out, int frames) noexcept {
  std::array<float, 2 * tick_frames> twice;
  std::array<float, 4 * tick_frames> four_times;
  if (factor_ == 1) std::copy_n(in, frames, out);
  if (factor_ >= 2) up_.first.upsample(in, factor_ == 2 ? out : twice.data(), frames);
  if (factor_ >= 4) up_.second.upsample(twice.data(), factor_ == 4 ? out : four_times.data(), 2 * frames);
  if (factor_ >= 8) up_.third.upsample(four_times.data(), out, 4 * frames);
}

void Oversampler::downsample(const float* in, float* out, int frames) noexcept {
  std::array<float, 2 * tick_frames> twice;
  std::array<float, 4 * tick_frames> four_times;
  if (factor_ >= 8) down_.third.downsample(in, four_times.data(), 4 * frames);
  if (factor_ >= 4) down_.second.downsample(factor_ == 4 ? in : four_times.data(), twice.data(), 2 * frames);
  if (factor_ >= 2) down_.first.downsample(factor_ == 2 ? in : twice.data(), out, frames);
  if (factor_ == 1) std::copy_n(in, frames, out);
}

}  // namespace reedbar::dsp
