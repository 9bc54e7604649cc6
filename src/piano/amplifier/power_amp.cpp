#include "piano/amplifier/power_amp.hpp"

#include <algorithm>
#include <array>
#include <cmath>

// The loop is y = stage(T·(x − y)), where the stage has a dead zone around 0 and tanh at the rails. It has no memory,
// so it is solved once, into tables. The two flaws lie far apart, and each scales with its own width: two tables hold
// every age.
namespace reedbar::piano {
namespace {

constexpr double loop_gain = PowerAmp::loop_gain;
constexpr auto linear_gain = static_cast<float>(loop_gain / (1 + loop_gain));

// Up to here the rails' shortfall is two terms of atanh's series over the loop gain, to within −110 dB.
constexpr float clear_of_rails = 0.4F;
// The second of those terms over the first. The series has 3/5; a little more stands in for the terms after it.
constexpr float quintic_share = 0.64F;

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
};

const PowerAmp::Curves& PowerAmp::curves() noexcept {
  static const Curves solved;
  return solved;
}

PowerAmp::PowerAmp(double sample_rate) noexcept : curves_(curves()), dead_zone_(sample_rate) {}

void PowerAmp::process(float* audio, int frames) const noexcept {
  const float dead_zone = dead_zone_.value();
  const float per_dead_zone = 1 / dead_zone;
  const float clear_of_dead_zone = dead_zone * curves_.crossover.reach();
  constexpr auto cubic = static_cast<float>(1 / (3 * loop_gain));
  for (int i = 0; i < frames; ++i) {
    const float x = std::min(curves_.rails.reach(), std::abs(audio[i]));
    float y =
        x * linear_gain - (x < clear_of_rails ? x * x * x * (cubic + quintic_share * cubic * x * x) : curves_.rails(x));
    if (x < clear_of_dead_zone) y -= dead_zone * curves_.crossover(x * per_dead_zone);
    audio[i] = std::copysign(y, audio[i]);
  }
}

}  // namespace reedbar::piano
