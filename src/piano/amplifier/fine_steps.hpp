#pragma once

#include <array>

namespace reedbar::piano {

/// Oversampling for one step at a time, which keeps no state and so costs nothing for the steps that do not need it.
/// A cubic joins the samples, a curve is applied at 16 points on it, and a low-pass brings the result back.
class FineSteps {
 public:
  static constexpr int taps = 6;
  static constexpr int delay_steps = 4;

  FineSteps() noexcept;

  /// Takes the step between the middle two of four `samples`, and adds its part of the curve's output to `taps` values
  /// of `sums`. The first of them, which is then complete, is for the sample before the four.
  template <class Curve>
  void add(const float* samples, Curve curve, float* sums) const noexcept {
    std::array<float, points> inputs{};
    for (int i = 0; i < 4; ++i) {
      for (int point = 0; point < points; ++point) inputs[point] += joins_[i][point] * samples[i];
    }
    Taps total{};
    for (int point = 0; point < points; ++point) {
      const float output = curve(inputs[point]);
      for (std::size_t tap = 0; tap < total.size(); ++tap) total[tap] += low_pass_[point][tap] * output;
    }
    for (int tap = 0; tap < taps; ++tap) sums[tap] += total[tap];
  }

 private:
  static constexpr int points = 16;
  using Taps = std::array<float, 8>;  // Padded to whole vectors.

  std::array<std::array<float, points>, 4> joins_{};
  std::array<Taps, points> low_pass_{};
};

}  // namespace reedbar::piano
