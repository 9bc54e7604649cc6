#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>

#include "browser/packets.hpp"
#include "browser/score.hpp"
#include "stage/audio/audio_thread.hpp"

namespace reedbar::browser {

/// Web Audio's render quantum.
inline constexpr std::size_t period_frames = 128;

struct Meters {
  EngineStatus status;
  float peak;
};

/// All that runs in the worklet. The worker makes it, and the mirror brings it there; it stands in for the control
/// thread at its end of the AudioLink. Nothing but the constructor allocates.
class AudioSide {
 public:
  /// What the worklet's script fills and reads.
  struct Buffers {
    std::array<float, period_frames> input, left, right;
  };

  /// Its reports are written to `outbox`, which has max_packet_bytes.
  AudioSide(double sample_rate, std::byte* outbox) : thread_(sample_rate), reports_(outbox) {}

  stage::AudioThread& thread() noexcept { return thread_; }
  Buffers& buffers() noexcept { return buffers_; }

  /// Any record but Record::memory. Between periods.
  void take(Record kind, std::span<const std::byte> bytes) noexcept;

  /// Whether another packet's notes would fit.
  bool has_room() const noexcept;

  /// Then the devices' events go to thread(), and finish() renders.
  void begin() noexcept;

  /// Returns a packet for the worker, which is empty in most periods.
  std::span<const std::byte> finish() noexcept;

 private:
  void take_sound(const LentSound& lent) noexcept;
  void return_score() noexcept;
  void return_loans() noexcept;
  void report() noexcept;

  stage::AudioThread thread_;
  Buffers buffers_{};
  PacketWriter reports_;
  Loan* newest_loan_ = nullptr;
  std::optional<ScoreCursor> cursor_;
  int periods_since_report_ = 0;
};

}  // namespace reedbar::browser
