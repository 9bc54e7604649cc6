#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <span>

#include "browser/audio_side.hpp"

namespace reedbar::browser {

/// The worker's end of the worklet. It stands in for the audio thread at its end of the AudioLink, so the stage cannot
/// tell that its engine is in another memory.
class Relay {
 public:
  /// Makes the engine and sends it across. Throws text::InputError for a rate that it cannot run at.
  explicit Relay(double sample_rate);

  const std::shared_ptr<stage::AudioLink>& link() const { return side_->thread().link(); }

  /// Addresses that hold in the worklet too.
  AudioSide& side() const { return *side_; }
  std::byte* mailbox() const { return mailbox_; }
  std::byte* outbox() const { return outbox_; }

  /// Sends on what the stage has put in the link.
  void send();
  void receive(std::span<const std::byte> packet);

  /// In place of the one that is playing. Null only stops that.
  void play(std::shared_ptr<const Score> score);
  bool is_playing() const { return !scores_.empty(); }

 private:
  void warm_up();
  Loan& lend(const Parts& parts);
  void send_memory();
  void add(Record kind, std::span<const std::byte> first, std::span<const std::byte> rest = {});
  void flush();

  std::byte *mailbox_, *outbox_;  // Where a packet is written here and read there; and the worklet's own.
  PacketWriter packet_;
  std::unique_ptr<AudioSide> side_;
  std::list<Loan> loans_;  // The newest is last.
  std::list<std::shared_ptr<const Score>> scores_;
};

}  // namespace reedbar::browser
