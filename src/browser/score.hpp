#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/engine.hpp"
#include "engine/mpe_zones.hpp"
#include "formats/midi_file.hpp"

namespace reedbar::browser {

/// A performance laid out in frames, so that playing it allocates nothing.
struct Score {
  static constexpr std::size_t max_events = 1 << 20;
  static constexpr double max_seconds = 3600;

  struct Event {
    std::int64_t frame;
    std::uint32_t first, size;  // In `bytes`. Without any, it is the change in `tempos` at `first`.
  };

  Score() = default;

  /// Of these channels. Throws text::InputError if it is too long.
  Score(const formats::Performance& performance, ChannelSet channels, double sample_rate);

  std::vector<Event> events;
  std::vector<std::uint8_t> bytes;
  std::vector<formats::TempoChange> tempos;
  ChannelSet note_channels, used_channels;
  std::int64_t frames = 0;
};

/// A place in a score, which outlives it.
class ScoreCursor {
 public:
  /// Tells the engine which channels will play, as `render` does.
  ScoreCursor(const Score& score, Engine& engine) noexcept;

  /// Moves on by a block. `engine_at` renders up to a frame of it and gives the engine. Events beyond `most_events`
  /// come late.
  template <class EngineAt>
  void play(std::size_t frames, std::size_t most_events, EngineAt engine_at) noexcept {
    const std::int64_t end = frame_ + static_cast<std::int64_t>(frames);
    const auto offset = [&](std::int64_t frame) {
      return static_cast<std::size_t>(frame > frame_ ? frame - frame_ : 0);
    };
    for (; next_ < score_->events.size() && score_->events[next_].frame < end && most_events > 0; --most_events) {
      const Score::Event& event = score_->events[next_++];
      give(event, engine_at(offset(event.frame)));
    }
    if (!ended_ && next_ == score_->events.size() && score_->frames < end) {
      engine_at(offset(score_->frames)).release_all();
      ended_ = true;
    }
    frame_ = end;
  }

  bool ended() const noexcept { return ended_; }
  const Score& score() const noexcept { return *score_; }

  /// Lifts the keys and takes back the score's controllers, so that a fade-out does not leave the player silent.
  void hand_back(Engine& engine) const noexcept;

 private:
  void give(const Score::Event& event, Engine& engine) const noexcept;

  const Score* score_;
  std::size_t next_ = 0;
  std::int64_t frame_ = 0;
  bool ended_ = false;
};

}  // namespace reedbar::browser
