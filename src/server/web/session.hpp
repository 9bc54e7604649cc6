#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "server/peer_queues.hpp"
#include "server/web/pin_gate.hpp"

namespace reedbar::server::web {

/// One browser's conversation, without the socket: first the PIN, then a queue to the dispatcher. One thread only.
class Session {
 public:
  /// Room for the largest netlist with every character escaped.
  static constexpr std::size_t max_command_bytes = 320 << 10;
  static constexpr std::size_t max_locked_command_bytes = 256;
  static constexpr std::size_t max_unread_refusals = 64;
  static constexpr std::chrono::seconds time_to_unlock{60};

  Session(const IpAddress& host, PinGate& gate, PeerQueues& peers, Clock::time_point now);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// Takes a piece of a command as it comes off the socket.
  void receive(std::string_view piece, bool is_last, Clock::time_point now);

  bool has_output();

  /// Call only when `has_output`.
  std::string take_output();

  /// Why the socket must now be closed; empty while all is well.
  std::string_view reason_to_close(Clock::time_point now) const;

 private:
  void run(Message command, Clock::time_point now);
  void try_pin(const Message& command, Clock::time_point now);
  void admit();
  void refuse(Message answer);

  IpAddress host_;
  PinGate& gate_;
  PeerQueues& peers_;
  Clock::time_point unlock_by_;
  std::shared_ptr<PeerQueue> queue_;  // Null while locked.
  std::string incoming_;
  std::deque<Message> own_output_;
  std::deque<Message> queued_output_;
  std::string_view fault_;
};

}  // namespace reedbar::server::web
