#include "server/web/care_desk.hpp"

#include <fmt/core.h>

#include <memory>
#include <utility>

#include "stage/backup.hpp"
#include "stage/commands/request.hpp"
#include "stage/upload.hpp"
#include "text/input_error.hpp"

namespace reedbar::server::web {
namespace {

Message care_failure(std::string cause) { return message_at("/care/failed", {std::move(cause)}); }

std::pair<std::string, std::size_t> announced_file(const Message& command) {
  const std::shared_ptr<Peer> nobody;
  const stage::Request request(command, nobody);
  if (request.size() != 2) throw text::InputError("give the file's name and its size");
  // A float does not hold every size, and one that is too large even for an integer is refused as that.
  const auto* size = std::get_if<std::int32_t>(&command.arguments[1]);
  if (size != nullptr ? *size < 0 : request.number(1) < static_cast<float>(INT32_MAX)) {
    throw text::InputError("a size is a whole number of bytes");
  }
  if (size != nullptr && *size == 0) throw text::InputError({request.text(0)}, "it is empty");
  return {request.text(0), size != nullptr ? *size : INT32_MAX};
}

}  // namespace

std::optional<Message> CareDesk::run(const Session* client, const Message& command, Clock::time_point now) {
  if (is_taken(client, now)) return care_failure("the rig is busy with another file; try again");
  clear();
  client_ = client;
  last_heard_ = now;
  try {
    return begin(command);
  } catch (const text::InputError& error) {
    return care_failure(error.what());
  }
}

std::optional<Message> CareDesk::begin(const Message& command) {
  Caretaker* const care = &caretaker_;
  if (command.address == "/reedbar/care/upload") {
    const auto [name, size] = announced_file(command);
    admit_upload(name, size);
    return expect(size, [care, file = name](const std::string& bytes) { return care->upload(file, bytes); });
  }
  if (command.address == "/reedbar/care/restore") {
    const auto [name, size] = announced_file(command);
    if (size > max_backup_bytes) {
      throw text::InputError({name}, fmt::format("it is larger than the limit of {} MiB", max_backup_bytes >> 20U));
    }
    return expect(size, [care, file = name](const std::string& bytes) { return care->restore(file, bytes); });
  }
  if (!command.arguments.empty()) throw text::InputError("unknown address, or one that takes no arguments");
  if (command.address == "/reedbar/care/backup") {
    start([care](const std::string&) { return care->backup(); }, true);
  } else if (command.address == "/reedbar/care/replaced") {
    start([care](const std::string&) { return care->backup_of_replaced(); }, true);
  } else if (command.address == "/reedbar/care/take") {
    start([care](const std::string&) { return care->take(); }, true);
  } else if (command.address == "/reedbar/care/power_off") {
    start([care](const std::string&) { return care->power_off(); }, false);
  } else {
    throw text::InputError("unknown address");
  }
  return std::nullopt;
}

std::optional<Message> CareDesk::receive(const Session* client, std::string_view piece, Clock::time_point now) {
  if (!expects_piece(client)) return care_failure("no file was expected");
  if (piece.size() > expected_bytes_ - file_.size()) {
    clear();
    return care_failure("the file is longer than was announced");
  }
  last_heard_ = now;
  file_ += piece;
  if (file_.size() < expected_bytes_) return message_at("/care/more");
  start(std::exchange(waiting_work_, {}), false);
  return std::nullopt;
}

std::optional<std::string> CareDesk::next_piece(const Session* client, Clock::time_point now) {
  if (client != client_ || step_ != Step::sending) return std::nullopt;
  last_heard_ = now;
  std::string piece = file_.substr(sent_bytes_, piece_bytes);
  sent_bytes_ += piece.size();
  if (sent_bytes_ == file_.size()) clear();
  return piece;
}

std::optional<Message> CareDesk::outcome(const Session* client) {
  if (client != client_ || step_ != Step::working) return std::nullopt;
  if (working_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return std::nullopt;
  step_ = Step::idle;
  try {
    if (!makes_file_) return message_at("/care/done", {working_.get()});
    file_ = working_.get();
    step_ = Step::sending;
    return message_at("/care/file", {static_cast<std::int32_t>(file_.size())});
  } catch (const std::bad_alloc&) {
    return care_failure("the rig has too little memory for that");
  } catch (const std::exception& error) {
    return care_failure(error.what());
  }
}

void CareDesk::leave(const Session* client) {
  if (client != client_) return;
  client_ = nullptr;
  if (step_ != Step::working) clear();
}

Message CareDesk::describe(const BoardHealth& health, bool can_power_off) {
  return message_at("/web/machine", {health.celsius, std::int32_t{health.hot}, std::int32_t{health.short_of_power},
                                     std::int32_t{can_power_off}});
}

Message CareDesk::expect(std::size_t size, Work work) {
  expected_bytes_ = size;
  waiting_work_ = std::move(work);
  step_ = Step::receiving;
  return message_at("/care/more");
}

void CareDesk::start(Work work, bool makes_file) {
  // The bytes are moved on once more, so that they are freed with the work and not with its future.
  working_ = std::async(std::launch::async, [work = std::move(work), bytes = std::exchange(file_, {})]() mutable {
    return work(std::exchange(bytes, {}));
  });
  makes_file_ = makes_file;
  step_ = Step::working;
}

bool CareDesk::is_taken(const Session* client, Clock::time_point now) const {
  if (step_ == Step::working && working_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return true;
  return step_ != Step::idle && client_ != nullptr && client_ != client && now < last_heard_ + patience;
}

// Never while work is under way: its future would wait for it.
void CareDesk::clear() {
  step_ = Step::idle;
  std::string().swap(file_);
  sent_bytes_ = 0;
  waiting_work_ = {};
  working_ = {};
}

}  // namespace reedbar::server::web
