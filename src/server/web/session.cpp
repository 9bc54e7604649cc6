#include "server/web/session.hpp"

#include <utility>

#include "server/web/json.hpp"
#include "stage/commands/request.hpp"
#include "text/input_error.hpp"

namespace reedbar::server::web {
namespace {

constexpr std::string_view unlock_address = "/reedbar/web/unlock";

Message locked(const char* reason, std::chrono::seconds wait = {}, std::string_view leaf = "/web/locked") {
  return message_at(leaf, {std::string(reason), static_cast<std::int32_t>(wait.count())});
}

}  // namespace

Session::Session(const IpAddress& host, PinGate& gate, PeerQueues& peers, CareDesk& desk, Clock::time_point now)
    : host_(host), gate_(gate), peers_(peers), desk_(desk), unlock_by_(now + time_to_unlock) {
  if (PinGate::is_exempt(host)) {
    admit();
  } else {
    tell(locked("needed"));
  }
}

Session::~Session() {
  desk_.leave(this);
  if (queue_) queue_->close();
}

bool Session::gather(std::string_view piece, bool is_last) {
  const std::size_t limit = queue_ ? max_command_bytes : max_locked_command_bytes;
  if (incoming_.size() + piece.size() > limit) fault_ = "the command is too long";
  if (!fault_.empty()) return false;
  incoming_ += piece;
  return is_last;
}

void Session::receive(std::string_view piece, bool is_last, Clock::time_point now) {
  if (!gather(piece, is_last)) return;
  try {
    run(from_json(std::exchange(incoming_, {})), now);
  } catch (const text::InputError& error) {
    tell(refusal("", error.cause()));
  }
}

void Session::receive_bytes(std::string_view piece, bool is_last, Clock::time_point now) {
  if (!gather(piece, is_last)) return;
  if (!desk_.expects_piece(this) && incoming_.starts_with('[')) return receive("", true, now);  // A command after all.
  if (auto answer = desk_.receive(this, std::exchange(incoming_, {}), now)) tell(*std::move(answer));
}

bool Session::has_output() {
  if (queue_ && own_output_.empty()) {
    if (auto outcome = desk_.outcome(this)) tell(*std::move(outcome));
    if (const Message machine = desk_.machine(); std::exchange(machine_, machine) != machine) tell(machine);
  }
  // Until the last batch is written, the rest waits in the queue, which is bounded and closes when it overflows.
  if (queue_ && queued_output_.empty()) {
    for (Message& message : queue_->receive({})) queued_output_.push_back(std::move(message));
  }
  return !own_output_.empty() || !queued_output_.empty();
}

std::string Session::take_output() {
  std::deque<Message>& queue = own_output_.empty() ? queued_output_ : own_output_;
  std::string frame = to_json(queue.front());
  queue.pop_front();
  return frame;
}

std::string_view Session::reason_to_close(Clock::time_point now) const {
  if (!fault_.empty()) return fault_;
  if (!queue_) return now >= unlock_by_ ? "no PIN was given" : "";
  return queue_->is_open() ? "" : "too far behind";
}

void Session::run(Message command, Clock::time_point now) {
  if (command.address == unlock_address) {
    if (!gave_pin_) try_pin(command, now);
  } else if (!queue_) {
    tell(locked("needed"));
  } else if (command.address.starts_with("/reedbar/care/")) {
    run_care(command, now);
  } else if (!queue_->post(std::move(command))) {
    fault_ = "too many commands at once";
  }
}

void Session::run_care(const Message& command, Clock::time_point now) {
  if (!gave_pin_) return tell(locked("needed", {}, "/care/locked"));
  if (command.address != "/reedbar/care/more") {
    if (auto answer = desk_.run(this, command, now)) tell(*std::move(answer));
  } else if (outgoing_bytes_) {
    fault_ = "ask for one piece at a time";
  } else if (outgoing_bytes_ = desk_.next_piece(this, now); !outgoing_bytes_) {
    tell(message_at("/care/failed", {std::string("no file is waiting")}));
  }
}

void Session::try_pin(const Message& command, Clock::time_point now) {
  const auto* guess = command.arguments.size() == 1 ? std::get_if<std::string>(command.arguments.data()) : nullptr;
  if (guess == nullptr) throw text::InputError("give the PIN as one string");
  const PinGate::Verdict verdict = gate_.attempt(host_, *guess, now);
  gave_pin_ = verdict.admitted;
  if (!verdict.admitted) {
    tell(locked(verdict.wait.count() > 0 ? "wait" : "wrong", verdict.wait, queue_ ? "/care/locked" : "/web/locked"));
  } else if (queue_) {
    tell(message_at("/care/unlocked"));
  } else {
    admit();
  }
}

void Session::admit() {
  static const std::string table = parameter_table_json();
  queue_ = peers_.connect();
  own_output_.push_back({"/reedbar/web/welcome", {table}});
}

void Session::tell(Message answer) {
  if (own_output_.size() >= max_unread_refusals) {
    fault_ = "too many bad commands";
  } else {
    own_output_.push_back(std::move(answer));
  }
}

}  // namespace reedbar::server::web
