#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

namespace reedbar {

/// The tempo and the place in the song, from a host's transport or from MIDI clock. The last tempo stays when its
/// source stops. Audio thread.
class Tempo {
 public:
  explicit Tempo(double sample_rate) noexcept : sample_rate_(sample_rate) {}

  /// `position` is in quarter notes, and nothing while the song stands still. A tempo that makes no sense is ignored.
  void set(double quarters_per_minute, std::optional<double> position) noexcept;

  /// Takes clock, start, continue, stop and song position. False for any other message.
  bool midi(std::span<const std::uint8_t> message) noexcept;

  void advance(int frames) noexcept { frame_ += frames; }

  /// 0 until a tempo is known.
  double quarter_seconds() const noexcept { return quarter_seconds_; }
  std::optional<double> position() const noexcept;

 private:
  static constexpr int pulses_per_quarter = 24;
  static constexpr int pulses_averaged = 2 * pulses_per_quarter;

  void take_pulse() noexcept;
  void measure() noexcept;

  double sample_rate_;
  std::int64_t frame_ = 0;
  double quarter_seconds_ = 0;
  std::optional<double> position_;  // At position_frame_.
  std::int64_t position_frame_ = 0;

  std::array<std::int64_t, pulses_averaged + 1> pulse_frames_{};  // A ring.
  std::int64_t pulses_ = 0;                                       // Since the clock last paused.
  std::int64_t pulses_at_change_ = 0;
  std::int64_t song_pulses_ = 0;
  bool song_runs_ = false;
};

}  // namespace reedbar
