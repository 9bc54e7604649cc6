#include "server/peer_queues.hpp"

#include <utility>

#include "stage/commands/pattern.hpp"

namespace reedbar::server {
namespace {

std::size_t size_bytes(const Message& message) {
  std::size_t bytes = sizeof(Message) + message.address.size();
  for (const Argument& argument : message.arguments) {
    const auto* text = std::get_if<std::string>(&argument);
    bytes += sizeof(Argument) + (text != nullptr ? text->size() : 0);
  }
  return bytes;
}

bool plays(const Message& command) {
  for (const char* leaf : {"note_on", "note_off", "cc", "midi"}) {
    if (command.address == std::string("/reedbar/") + leaf) return true;
  }
  return AddressPattern::is_pattern(command.address);
}

}  // namespace

bool PeerQueue::post(Message command) {
  const std::scoped_lock lock(mutex_);
  if (!open_ || commands_.size() >= max_waiting_commands) return false;
  commands_.push_back(std::move(command));
  return true;
}

std::vector<Message> PeerQueue::receive(std::chrono::milliseconds timeout) {
  std::unique_lock lock(mutex_);
  arrived_.wait_for(lock, timeout, [this] { return !open_ || !outgoing_.empty(); });
  outgoing_bytes_ = 0;
  return std::exchange(outgoing_, {});
}

void PeerQueue::close() {
  const std::scoped_lock lock(mutex_);
  open_ = false;
  arrived_.notify_all();
}

bool PeerQueue::is_open() const {
  const std::scoped_lock lock(mutex_);
  return open_;
}

void PeerQueue::reply(const Message& message) {
  const std::scoped_lock lock(mutex_);
  outgoing_bytes_ += size_bytes(message);
  open_ = open_ && outgoing_bytes_ <= max_waiting_bytes;
  if (open_) outgoing_.push_back(message);
  arrived_.notify_all();
}

void PeerQueue::subscribe(std::optional<std::uint16_t> /*port*/, std::span<const Message> whole_state) {
  subscribed_ = true;
  for (const Message& message : whole_state) reply(message);
}

void PeerQueue::unsubscribe(std::optional<std::uint16_t> /*port*/) { subscribed_ = false; }

std::vector<Message> PeerQueue::take_commands() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(commands_, {});
}

std::shared_ptr<PeerQueue> PeerQueues::connect() {
  auto queue = std::make_shared<PeerQueue>();
  const std::scoped_lock lock(mutex_);
  joining_.push_back(queue);
  return queue;
}

void PeerQueues::serve(const Dispatch& dispatch) {
  {
    const std::scoped_lock lock(mutex_);
    queues_.insert(queues_.end(), joining_.begin(), joining_.end());
    joining_.clear();
  }
  std::vector<std::shared_ptr<PeerQueue>> staying;
  for (const auto& queue : queues_) {
    const bool open = queue->is_open();  // Read first, so that nothing posted before a close is missed.
    for (const Message& command : queue->take_commands()) {
      queue->played_ = queue->played_ || plays(command);
      dispatch(command, queue);
    }
    if (open) {
      staying.push_back(queue);
    } else if (queue->played_) {
      dispatch({"/reedbar/release", {}}, queue);
    }
  }
  queues_ = std::move(staying);
}

void PeerQueues::broadcast(const Message& feedback) {
  for (const auto& queue : queues_) {
    if (queue->subscribed_) queue->reply(feedback);
  }
}

}  // namespace reedbar::server
