#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <memory>
#include <span>

#include "engine/engine.hpp"
#include "stage/audio/audio_link.hpp"
#include "stage/audio/midi_merger.hpp"

namespace reedbar::stage {

/// All that runs on the audio thread. Make and destroy it elsewhere. Each period is begin(), midi() for each event
/// from the devices, and finish(); none of them allocates, locks or makes a system call.
class AudioThread {
 public:
  /// However hard the network pushes, a period does no more work than this.
  static constexpr std::size_t max_remote_messages_per_period = 96;

  /// A device that sends active sensing leaves at most 300 ms between messages. The rest is for jitter.
  static constexpr double sensing_timeout_seconds = 0.35;

  /// Throws text::InputError for a rate that the engine cannot run at.
  explicit AudioThread(double sample_rate);

  /// Any thread.
  const std::shared_ptr<AudioLink>& link() const noexcept { return link_; }

  /// Between periods, for a host that cannot use AudioLink::sound. It must keep the parts as that would.
  void change_sound(const patch::Exchange::Sound& sound) noexcept;

  /// `input` is as for Engine::process().
  void begin(std::span<float> left, std::span<float> right, const float* input = nullptr) noexcept;
  void midi(std::size_t frame, std::span<const std::uint8_t> message, MidiSource device = midi_source::first_device,
            DeviceRoles roles = {}) noexcept;

  /// Renders up to that frame, for a MIDI file. It is no device: nothing of it is mapped, or goes into the take.
  Engine& engine_at(std::size_t frame) noexcept {
    render_until(frame);
    return engine_;
  }

  /// Takes effect after this period's events, which may hold the last notes of the device that has gone.
  void release(MidiSource device) noexcept { gone_[device] = true; }
  void finish() noexcept;

 private:
  void play_remote_midi(std::size_t count) noexcept;
  void sense(std::uint8_t status, MidiSource device) noexcept;
  bool report_control(const MidiBytes& message, MidiSource device, DeviceRoles roles) noexcept;
  void release_the_gone() noexcept;
  void render_until(std::size_t frame) noexcept;

  std::shared_ptr<AudioLink> link_;
  Engine engine_;
  effects::Scope scope_{engine_.sample_rate()};
  std::uint64_t engine_frames_ = 0;
  MidiMerger merger_{engine_, *link_, engine_frames_};
  Claims claims_;
  std::bitset<midi_source::count> gone_;
  std::array<std::uint64_t, midi_source::count> sensing_deadlines_{};  // In engine frames; 0 for none.
  std::span<float> left_, right_;
  const float* input_ = nullptr;
  std::size_t rendered_frames_ = 0;
};

}  // namespace reedbar::stage
