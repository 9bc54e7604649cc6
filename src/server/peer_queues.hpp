// How peers on other threads, such as browsers, reach the dispatcher on the control thread.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "server/stage_names.hpp"
#include "stage/commands/peer.hpp"

namespace reedbar::server {

/// One peer's two bounded queues. Its lock is held only to move messages, so a peer that is slow or
/// stuck never holds up the control thread: its queue is closed instead.
class PeerQueue final : public Peer {
 public:
  static constexpr std::size_t max_waiting_commands = 256;
  static constexpr std::size_t max_waiting_bytes = std::size_t{4} << 20U;

  /// Any thread. Hands a command to the dispatcher, which runs it within a few milliseconds.
  /// False if the queue is closed or full: then the command is not run, and the caller should hang up.
  [[nodiscard]] bool post(Message command);

  /// Any thread. Replies and feedback, in order. Waits up to `timeout` for the first.
  std::vector<Message> receive(std::chrono::milliseconds timeout);

  /// Any thread. Wakes `receive`. Commands already posted still run; then the keys and pedals that
  /// this queue left down are released.
  void close();

  /// Any thread. False after `close`, or once the peer fell too far behind to know the true state.
  bool is_open() const;

  bool is_connection() const override { return true; }
  void reply(const Message& message) override;
  void subscribe(std::optional<std::uint16_t> port, std::span<const Message> whole_state) override;
  void unsubscribe(std::optional<std::uint16_t> port) override;

 private:
  friend class PeerQueues;

  std::vector<Message> take_commands();

  mutable std::mutex mutex_;
  std::condition_variable arrived_;
  std::vector<Message> commands_;
  std::vector<Message> outgoing_;
  std::size_t outgoing_bytes_ = 0;
  bool open_ = true;
  bool subscribed_ = false;  // control thread only
  bool played_ = false;      // control thread only
};

class PeerQueues {
 public:
  using Dispatch = std::function<void(const Message&, const std::shared_ptr<Peer>&)>;

  /// Any thread. A new queue; the caller bounds their number, and closes each.
  std::shared_ptr<PeerQueue> connect();

  /// Control thread. Runs the waiting commands and forgets closed queues, after a /release from each that had played.
  void serve(const Dispatch& dispatch);

  /// Control thread. Queues `feedback` on each queue that has subscribed.
  void broadcast(const Message& feedback);

 private:
  std::mutex mutex_;
  std::vector<std::shared_ptr<PeerQueue>> joining_;  // under mutex_
  std::vector<std::shared_ptr<PeerQueue>> queues_;   // control thread only
};

}  // namespace reedbar::server
