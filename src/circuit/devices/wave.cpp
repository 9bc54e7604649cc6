#include "circuit/devices/wave.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

#include "circuit/controls.hpp"
#include "circuit/devices/insert.hpp"
#include "dsp/units.hpp"

namespace reedbar::circuit {
namespace {

double sine_volts(std::span<const double> values, double seconds) noexcept {
  const double elapsed = std::max(seconds - values[3], 0.0);
  const double envelope = values[4] > 0 ? std::exp(-values[4] * elapsed) : 1;
  return values[0] + values[1] * envelope * std::sin(dsp::two_pi * (values[2] * elapsed + values[5] / 360));
}

double pulse_volts(std::span<const double> values, double seconds) noexcept {
  const double rise = values[3], fall = values[4], width = values[5], period = values[6];
  double elapsed = seconds - values[2];
  if (period > 0 && elapsed > period) elapsed = std::fmod(elapsed, period);
  const auto share = [](double time, double edge) { return time <= 0 ? 0 : time >= edge ? 1 : time / edge; };
  return values[0] + (values[1] - values[0]) * (share(elapsed, rise) - share(elapsed - rise - width, fall));
}

double line_volts(std::span<const double> values, double seconds) noexcept {
  if (seconds <= values[0]) return values[1];
  for (std::size_t i = 2; i < values.size(); i += 2) {
    if (seconds >= values[i]) continue;
    return std::lerp(values[i - 1], values[i + 1], (seconds - values[i - 2]) / (values[i] - values[i - 2]));
  }
  return values.back();
}

double wave_volts(const Wave& wave, double seconds) noexcept {
  switch (wave.shape) {
    case Wave::Shape::sine: return sine_volts(wave.values, seconds);
    case Wave::Shape::pulse: return pulse_volts(wave.values, seconds);
    case Wave::Shape::lines: return line_volts(wave.values, seconds);
    default: return seconds;
  }
}

class WaveSource final : public Insert {
 public:
  WaveSource(Wave wave, double start_volts, double step_rate)
      : wave_(std::move(wave)), start_volts_(start_volts), step_rate_(step_rate) {}

  void reset(const Controls& controls) noexcept override {
    steps_ = 0;
    if (wave_.lfo >= 0) lfo_.reset(controls.lfo(wave_.lfo));
  }

  void tick(const Controls& controls) noexcept override {
    if (wave_.lfo >= 0) lfo_.aim(controls.lfo(wave_.lfo), controls.tick_seconds() * step_rate_);
  }

  double process(double) noexcept override {
    if (wave_.lfo >= 0) return std::lerp(wave_.values[0], wave_.values[1], lfo_.next()) - start_volts_;
    return wave_volts(wave_, static_cast<double>(++steps_) / step_rate_) - start_volts_;
  }

  std::complex<double> gain(double) const noexcept override { return 0; }

 private:
  Wave wave_;
  double start_volts_, step_rate_;
  std::uint64_t steps_ = 0;
  Glide lfo_;
};

}  // namespace

double starting_volts(const Wave& wave, const Circuit& circuit) {
  if (wave.lfo < 0) return wave_volts(wave, 0);
  return std::lerp(wave.values[0], wave.values[1], waveform(circuit.lfos[wave.lfo].shape, 0));
}

std::unique_ptr<Insert> make_wave(const Wave& wave, const Circuit& circuit, double step_rate) {
  return std::make_unique<WaveSource>(wave, starting_volts(wave, circuit), step_rate);
}

}  // namespace reedbar::circuit
