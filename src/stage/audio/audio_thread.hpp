#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "engine/engine.hpp"
#include "stage/audio/audio_link.hpp"

namespace reedbar::stage {

/// All that runs on the audio thread. Make and destroy it elsewhere. Each period is begin(), midi() for each event
/// from the keyboards, and finish(); none of them allocates, locks or makes a system call.
class AudioThread {
 public:
  /// However hard the network pushes, a period does no more work than this.
  static constexpr std::size_t max_remote_messages_per_period = 96;

  /// Throws text::InputError for a rate that the engine cannot run at.
  explicit AudioThread(double sample_rate);

  /// Any thread.
  const std::shared_ptr<AudioLink>& link() const noexcept { return link_; }

  void begin(std::span<float> left, std::span<float> right) noexcept;
  void midi(std::size_t frame, std::span<const std::uint8_t> message) noexcept;
  void finish() noexcept;

 private:
  void note_pedal(std::span<const std::uint8_t> message) noexcept;
  void release_remote_pedal(std::uint8_t controller) noexcept;
  void play_remote_midi(std::size_t count) noexcept;
  bool claimed(std::span<const std::uint8_t> message) const noexcept;
  void render_until(std::size_t frame) noexcept;

  std::shared_ptr<AudioLink> link_;
  Engine engine_;
  ControllerSet claimed_controllers_{};
  std::array<MidiBytes, midi::soft_pedal - midi::sustain + 1> keyboard_pedals_{};  // What each last sent, or zeros.
  std::span<float> left_, right_;
  std::size_t rendered_frames_ = 0;
};

}  // namespace reedbar::stage
