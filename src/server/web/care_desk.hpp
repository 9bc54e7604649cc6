#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <future>
#include <optional>
#include <string>
#include <string_view>

#include "server/care/caretaker.hpp"
#include "stage/commands/message.hpp"

namespace reedbar::server::web {

class Session;

/// Carries files between browsers and the caretaker, for one browser at a time, which bounds the memory. A file goes
/// piece by piece, each asked for, so that on a slow network the rig's other messages still get through. One thread
/// only.
class CareDesk {
 public:
  static constexpr std::size_t piece_bytes = 64 << 10;
  /// A browser that has stopped half way then gives way to another.
  static constexpr std::chrono::seconds patience{30};

  explicit CareDesk(Caretaker& caretaker) : caretaker_(caretaker) {}

  /// A command under /reedbar/care, from a browser that has given the PIN. There may be no answer yet.
  std::optional<Message> run(const Session* client, const Message& command, Clock::time_point now);

  bool expects_piece(const Session* client) const { return client == client_ && step_ == Step::receiving; }

  /// The next piece of the file that it announced.
  std::optional<Message> receive(const Session* client, std::string_view piece, Clock::time_point now);

  /// The next piece of the file that it was offered; nothing if there is none.
  std::optional<std::string> next_piece(const Session* client, Clock::time_point now);

  /// The answer to its command, once, when the work is done.
  std::optional<Message> outcome(const Session* client);

  /// Work that has begun is finished all the same.
  void leave(const Session* client);

  /// Celsius; and whether the machine is hot, is short of power, and can be shut down.
  Message machine() const { return describe(caretaker_.board_health(), caretaker_.can_power_off()); }
  static Message describe(const BoardHealth& health, bool can_power_off);

 private:
  enum class Step { idle, receiving, working, sending };
  using Work = std::function<std::string(const std::string& received)>;

  std::optional<Message> begin(const Message& command);
  Message expect(std::size_t size, Work work);
  void start(Work work, bool makes_file);
  bool is_taken(const Session* client, Clock::time_point now) const;
  void clear();

  Caretaker& caretaker_;
  const Session* client_ = nullptr;
  Step step_ = Step::idle;
  Clock::time_point last_heard_;
  std::string file_;
  std::size_t expected_bytes_ = 0, sent_bytes_ = 0;
  Work waiting_work_;
  bool makes_file_ = false;
  std::future<std::string> working_;
};

}  // namespace reedbar::server::web
