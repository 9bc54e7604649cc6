#include "dsp/oversampler.hpp"

#include <cmath>
#include <numbers>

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
    coefficients[i / 2][i % 2] = static_cast<float>(elliptic_coefficient(i, 2 * sections, transition));
  }
}

template <int sections>
double HalfBand<sections>::round_trip_frames() const noexcept {
  double frames = 0;
  for (const Pair c : coefficients) frames += (1 - c[0]) / (1 + c[0]) + (1 - c[1]) / (1 + c[1]);
  return frames;
}

template struct HalfBand<1>;
template struct HalfBand<2>;
template struct HalfBand<4>;

Oversampler::Oversampler(int factor, Isa isa) noexcept
    : factor_(factor), raise_(REEDBAR_KERNEL(raise_rate, isa)), lower_(REEDBAR_KERNEL(lower_rate, isa)) {}

double Oversampler::latency_frames() const noexcept {
  return (factor_ >= 2 ? up_.first.round_trip_frames() : 0) + (factor_ >= 4 ? up_.second.round_trip_frames() / 2 : 0) +
         (factor_ >= 8 ? up_.third.round_trip_frames() / 4 : 0);
}

void Oversampler::reset() noexcept {
  for (HalfBands* stages : {&up_, &down_}) {
    stages->first.memory = {};
    stages->second.memory = {};
    stages->third.memory = {};
    stages->frames = 0;
  }
}

}  // namespace reedbar::dsp
