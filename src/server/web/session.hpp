#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "server/peer_queues.hpp"
#include "server/web/care_desk.hpp"
#include "server/web/pin_gate.hpp"

namespace reedbar::server::web {

/// One browser's conversation, without the socket: first the PIN, then a queue to the dispatcher and a place at the
/// care desk. One thread only.
class Session {
 public:
  /// Room for the largest netlist with every character escaped.
  static constexpr std::size_t max_command_bytes = 320 << 10;
  static constexpr std::size_t max_locked_command_bytes = 256;
  static constexpr std::size_t max_unread_refusals = 64;
  static constexpr std::chrono::seconds time_to_unlock{60};

  Session(const IpAddress& host, PinGate& gate, PeerQueues& peers, CareDesk& desk, Clock::time_point now);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// Takes a piece of a command as it comes off the socket.
  void receive(std::string_view piece, bool is_last, Clock::time_point now);

  /// The same for a binary message, which is a piece of a file.
  void receive_bytes(std::string_view piece, bool is_last, Clock::time_point now);

  /// A piece of a file that the browser has asked for, to go as a binary message.
  std::optional<std::string> take_bytes() { return std::exchange(outgoing_bytes_, std::nullopt); }
  bool has_bytes() const { return outgoing_bytes_.has_value(); }

  bool has_output();

  /// Call only when `has_output`.
  std::string take_output();

  /// Why the socket must now be closed; empty while all is well.
  std::string_view reason_to_close(Clock::time_point now) const;

 private:
  bool gather(std::string_view piece, bool is_last);
  void run(Message command, Clock::time_point now);
  void run_care(const Message& command, Clock::time_point now);
  void try_pin(const Message& command, Clock::time_point now);
  void admit();
  void tell(Message answer);

  IpAddress host_;
  PinGate& gate_;
  PeerQueues& peers_;
  CareDesk& desk_;
  Clock::time_point unlock_by_;
  std::shared_ptr<PeerQueue> queue_;                 // Null while locked.
  bool gave_pin_ = false;                            // This machine plays without it, but may not look after the rig.
  Message machine_ = CareDesk::describe({}, false);  // As the browser knows it.
  std::string incoming_;
  std::optional<std::string> outgoing_bytes_;
  std::deque<Message> own_output_;
  std::deque<Message> queued_output_;
  std::string_view fault_;
};

}  // namespace reedbar::server::web
