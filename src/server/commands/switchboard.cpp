#include "server/commands/switchboard.hpp"

#include <utility>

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
  return command.address == "/reedbar/note_on" || command.address == "/reedbar/cc" ||
         command.address == "/reedbar/midi";
}

}  // namespace

bool Line::post(Message command) {
  const std::scoped_lock lock(mutex_);
  if (!open_ || commands_.size() >= max_waiting_commands) return false;
  commands_.push_back(std::move(command));
  return true;
}

std::vector<Message> Line::receive(std::chrono::milliseconds timeout) {
  std::unique_lock lock(mutex_);
  arrived_.wait_for(lock, timeout, [this] { return !open_ || !outgoing_.empty(); });
  outgoing_bytes_ = 0;
  return std::exchange(outgoing_, {});
}

void Line::close() {
  const std::scoped_lock lock(mutex_);
  open_ = false;
  arrived_.notify_all();
}

bool Line::is_open() const {
  const std::scoped_lock lock(mutex_);
  return open_;
}

void Line::reply(const Message& message) {
  const std::scoped_lock lock(mutex_);
  outgoing_bytes_ += size_bytes(message);
  open_ = open_ && outgoing_bytes_ <= max_waiting_bytes;
  if (open_) outgoing_.push_back(message);
  arrived_.notify_all();
}

void Line::subscribe(std::optional<std::uint16_t> /*port*/, std::span<const Message> whole_state) {
  subscribed_ = true;
  for (const Message& message : whole_state) reply(message);
}

void Line::unsubscribe(std::optional<std::uint16_t> /*port*/) { subscribed_ = false; }

std::vector<Message> Line::take_commands() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(commands_, {});
}

std::shared_ptr<Line> Switchboard::connect() {
  auto line = std::make_shared<Line>();
  const std::scoped_lock lock(mutex_);
  joining_.push_back(line);
  return line;
}

bool Switchboard::serve(const Dispatch& dispatch) {
  {
    const std::scoped_lock lock(mutex_);
    lines_.insert(lines_.end(), joining_.begin(), joining_.end());
    joining_.clear();
  }
  bool player_left = false;
  std::vector<std::shared_ptr<Line>> staying;
  for (const auto& line : lines_) {
    const bool open = line->is_open();  // Read first, so that nothing posted before a close is missed.
    for (const Message& command : line->take_commands()) {
      line->played_ = line->played_ || plays(command);
      dispatch(command, line);
    }
    if (open) {
      staying.push_back(line);
    } else {
      player_left = player_left || line->played_;
    }
  }
  lines_ = std::move(staying);
  return player_left;
}

void Switchboard::broadcast(const Message& feedback) {
  for (const auto& line : lines_) {
    if (line->subscribed_) line->reply(feedback);
  }
}

}  // namespace reedbar::server
