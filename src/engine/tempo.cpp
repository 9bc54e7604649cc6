#include "engine/tempo.hpp"

#include <algorithm>
#include <cmath>

#include "engine/midi.hpp"

namespace reedbar {
namespace {

constexpr double slowest_quarter_seconds = 6;     // 10 a minute.
constexpr double fastest_quarter_seconds = 0.06;  // 1000 a minute.

// A millisecond of jitter at each end of two beats looks like 0.2 %. Following that would make an echo warble.
constexpr double least_tempo_change = 0.005;

bool is_sensible(double quarter_seconds) {
  return quarter_seconds >= fastest_quarter_seconds && quarter_seconds <= slowest_quarter_seconds;
}

}  // namespace

void Tempo::set(double quarters_per_minute, std::optional<double> position) noexcept {
  if (quarters_per_minute > 0 && is_sensible(60 / quarters_per_minute)) quarter_seconds_ = 60 / quarters_per_minute;
  position_ = position && std::isfinite(*position) ? position : std::nullopt;
  position_frame_ = frame_;
}

std::optional<double> Tempo::position() const noexcept {
  if (!position_ || quarter_seconds_ == 0) return std::nullopt;
  return *position_ + static_cast<double>(frame_ - position_frame_) / (sample_rate_ * quarter_seconds_);
}

bool Tempo::midi(std::span<const std::uint8_t> message) noexcept {
  constexpr int pulses_per_sixteenth = pulses_per_quarter / 4;
  switch (message.empty() ? 0 : message[0]) {
    case midi::clock_pulse: take_pulse(); return true;
    case midi::song_start: song_pulses_ = 0; [[fallthrough]];
    case midi::song_continue: song_runs_ = true; return true;
    case midi::song_stop:
      song_runs_ = false;
      position_.reset();
      return true;
    case midi::song_position:
      if (message.size() >= 3) song_pulses_ = (message[2] << 7 | message[1]) * pulses_per_sixteenth;
      return true;
    default: return false;
  }
}

void Tempo::take_pulse() noexcept {
  const auto ring = std::ssize(pulse_frames_);
  if (pulses_ > 0) {
    const double seconds = static_cast<double>(frame_ - pulse_frames_[(pulses_ - 1) % ring]) / sample_rate_;
    if (seconds * pulses_per_quarter > slowest_quarter_seconds) pulses_ = pulses_at_change_ = 0;
  }
  pulse_frames_[pulses_ % ring] = frame_;
  if (pulses_ >= pulses_per_quarter) measure();
  ++pulses_;
  if (!song_runs_) return;
  position_ = static_cast<double>(song_pulses_++) / pulses_per_quarter;
  position_frame_ = frame_;
}

void Tempo::measure() noexcept {
  const std::int64_t count = std::min<std::int64_t>(pulses_, pulses_averaged);
  const std::int64_t frames = frame_ - pulse_frames_[(pulses_ - count) % std::ssize(pulse_frames_)];
  const double seconds = static_cast<double>(frames * pulses_per_quarter) / (static_cast<double>(count) * sample_rate_);
  if (!is_sensible(seconds)) return;
  const bool changed = std::abs(seconds - quarter_seconds_) > least_tempo_change * seconds;
  if (changed) pulses_at_change_ = pulses_;
  // Once more when the average holds nothing from before the change.
  if (changed || pulses_ == pulses_at_change_ + pulses_averaged) quarter_seconds_ = seconds;
}

}  // namespace reedbar
