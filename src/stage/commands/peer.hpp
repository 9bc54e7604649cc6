#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "stage/commands/message.hpp"

namespace reedbar::stage {

/// Whoever sent a command, as the dispatcher sees them. Each transport keeps its own subscribers, so
/// that a crowd on one cannot push out those on another. Control thread only; no call may block.
class Peer {
 public:
  Peer() = default;
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;
  virtual ~Peer() = default;

  virtual void reply(const Message& message) = 0;

  /// Whether the same object stands for the sender until it leaves, and then sends /release.
  virtual bool is_connection() const { return false; }

  /// Sends `whole_state`, then all feedback. `port` is where an OSC controller listens.
  virtual void subscribe(std::optional<std::uint16_t> port, std::span<const Message> whole_state) = 0;
  virtual void unsubscribe(std::optional<std::uint16_t> port) = 0;
};

}  // namespace reedbar::stage
