#include "piano/amplifier/power_amp.hpp"

#include <algorithm>
#include <array>
#include <cmath>

// The loop is y = stage(T·(x − y)), where the stage has a dead zone around 0 and tanh at the rails. It has no memory,
// so it is solved once, into tables. The two flaws lie far apart, and each scales with its own width: two tables hold
// every age. The corner at the rails would alias, so what it takes off is worked out on finer steps.
namespace reedbar::piano {
namespace {

constexpr double loop_gain = PowerAmp::loop_gain;
constexpr auto linear_gain = static_cast<float>(loop_gain / (1 + loop_gain));

// Up to here the rails' shortfall is two terms of atanh's series over the loop gain, to within −110 dB.
constexpr float clear_of_rails = 0.4F;
// The second of those terms over the first. The series has 3/5; a little more stands in for the terms after it.
constexpr float quintic_share = 0.64F;

// Up to here the curve is gentle enough for the plain steps, on which it goes on as its tangent.
constexpr float knee = 0.8F;
constexpr auto shortfall_slope = static_cast<float>(linear_gain - 1 / (1 + 1 / (loop_gain * (1 - knee * knee))));

}  // namespace

// How far the closed loop around an odd `stage` falls short of a linear one.
class Shortfall {
 public:
  template <class Stage>
  Shortfall(float reach, Stage stage) : reach_(reach), points_per_unit_(points / reach) {
    double drive = 0;  // Newton's method follows the stage's input up the curve.
    for (int i = 0; i < static_cast<int>(table_.size()); ++i) {
      const double x = i / static_cast<double>(points_per_unit_);
      for (int step = 0; step < 4; ++step) {
        const double output = stage(drive);
        const double slope = (stage(drive + 1e-6) - output) / 1e-6;
        drive -= (drive / loop_gain + output - x) / (1 / loop_gain + slope);
      }
      table_[i] = static_cast<float>(x * linear_gain - stage(drive));
    }
  }

  float reach() const noexcept { return reach_; }

  float operator()(float magnitude) const noexcept {
    const float position = std::min(reach_, magnitude) * points_per_unit_;
    const int index = static_cast<int>(position);
    return table_[index] + (position - static_cast<float>(index)) * (table_[index + 1] - table_[index]);
  }

 private:
  static constexpr int points = 2048;
  float reach_;
  float points_per_unit_;
  std::array<float, points + 2> table_{};
};

struct PowerAmp::Curves {
  Shortfall crossover{4, [](double v) { return v * (1 - (1 - crossover_gain) * std::exp(-v * v)); }};
  Shortfall rails{1.03F, [](double v) { return std::tanh(v); }};
  float knee_shortfall = rails(knee);
  FineSteps fine_steps;

  float gentle(float x) const noexcept {
    return x * linear_gain - (x < knee ? rails(x) : knee_shortfall + shortfall_slope * (x - knee));
  }

  /// What the rails take off the gentle curve.
  float clipped(float input) const noexcept {
    const float x = std::abs(input), within = std::min(x, rails.reach());
    return x > knee ? std::copysign(gentle(x) - (within * linear_gain - rails(within)), input) : 0;
  }
};

const PowerAmp::Curves& PowerAmp::curves() noexcept {
  static const Curves solved;
  return solved;
}

PowerAmp::PowerAmp(double sample_rate) noexcept : curves_(curves()), dead_zone_(sample_rate) {}

void PowerAmp::reset(float age) noexcept {
  dead_zone_.reset(dead_zone_volts(age) / static_cast<float>(rail_volts));
  input_ = {};
  clipped_ = {};
  last_steps_ = clipped_steps_ = 0;
}

void PowerAmp::find_clipping(int steps) noexcept {
  for (int i = 0; i < steps; ++i) {
    const float* around = &input_[i + 1];
    if (std::abs(around[1]) <= knee && std::abs(around[2]) <= knee) continue;
    curves_.fine_steps.add(
        around, [&](float x) { return curves_.clipped(x); }, &clipped_[i]);
    clipped_steps_ = std::max(clipped_steps_, i + FineSteps::taps);
  }
}

void PowerAmp::process(float* audio, int steps) noexcept {
  for (int i = 0; i < delay_steps; ++i) input_[i] = input_[last_steps_ + i];
  std::copy_n(audio, steps, input_.begin() + delay_steps);
  last_steps_ = steps;

  const float dead_zone = dead_zone_.value();
  const float per_dead_zone = 1 / dead_zone;
  const float clear_of_dead_zone = dead_zone * curves_.crossover.reach();
  constexpr auto cubic = static_cast<float>(1 / (3 * loop_gain));
  // The first loops have no branches, so that the compiler can make vectors of them.
  int loud = 0, faint = 0;
  for (int i = 0; i < steps + delay_steps; ++i) {
    loud |= static_cast<int>(std::abs(input_[i]) >= clear_of_rails);
    faint |= static_cast<int>(std::abs(input_[i]) < clear_of_dead_zone);
  }
  for (int i = 0; i < steps; ++i) {
    const float x = input_[i];
    audio[i] = x * (linear_gain - x * x * (cubic + quintic_share * cubic * (x * x)));
  }
  for (int i = 0; (loud | faint) != 0 && i < steps; ++i) {
    const float x = std::abs(input_[i]);
    if (x >= clear_of_rails) {
      audio[i] = std::copysign(curves_.gentle(x), input_[i]);
    } else if (x < clear_of_dead_zone) {
      audio[i] -= std::copysign(dead_zone, input_[i]) * curves_.crossover(x * per_dead_zone);
    }
  }
  if (loud != 0) find_clipping(steps);
  if (clipped_steps_ == 0) return;
  for (int i = 0; i < steps; ++i) audio[i] -= clipped_[i];
  for (int i = 0; i < clipped_steps_; ++i) clipped_[i] = i + steps < clipped_steps_ ? clipped_[i + steps] : 0;
  clipped_steps_ = std::max(clipped_steps_ - steps, 0);
}

}  // namespace reedbar::piano
