#include "server/web/session.hpp"

#include "support/catch.hpp"

using namespace reedbar::server;
using namespace std::chrono_literals;
using web::Session;
using Frames = std::vector<std::string>;

namespace {

constexpr std::string_view panic = R"(["/reedbar/panic"])";

struct Conversation {
  explicit Conversation(std::string_view host) : session(*IpAddress::parse(host), gate, peers, desk, now) {}

  Frames say(std::string_view frame) {
    session.receive(frame, true, now);
    return read();
  }

  Frames read() {
    Frames frames;
    while (session.has_output()) frames.push_back(session.take_output());
    return frames;
  }

  std::vector<Message> dispatched() {
    std::vector<Message> commands;
    peers.serve([&](const Message& command, const auto&) { commands.push_back(command); });
    return commands;
  }

  Clock::time_point now = Clock::time_point() + 1h;
  web::PinGate gate{"246810"};
  PeerQueues peers;
  Caretaker caretaker{{}};
  web::CareDesk desk{caretaker};
  Session session;
};

}  // namespace

TEST_CASE("No command runs before the PIN is given") {
  Conversation phone("192.168.4.2");
  CHECK(phone.read() == Frames{R"(["/reedbar/web/locked","needed",0])"});
  CHECK(phone.say(panic) == Frames{R"(["/reedbar/web/locked","needed",0])"});
  CHECK(phone.say(R"(["/reedbar/web/unlock","111111"])") == Frames{R"(["/reedbar/web/locked","wrong",0])"});
  CHECK(phone.say(R"(["/reedbar/web/unlock"])") == Frames{R"(["/reedbar/error","","give the PIN as one string"])"});
  CHECK(phone.dispatched().empty());
  CHECK(phone.say(R"(["/reedbar/web/unlock","246810"])").at(0).starts_with(R"(["/reedbar/web/welcome","[{)"));
  CHECK(phone.say(panic).empty());
  CHECK(phone.dispatched() == std::vector{Message{"/reedbar/panic", {}}});
}

TEST_CASE("A guesser is told how long to wait") {
  Conversation phone("192.168.4.2");
  for (int i = 0; i < 5; ++i) phone.say(R"(["/reedbar/web/unlock","111111"])");
  CHECK(phone.say(R"(["/reedbar/web/unlock","246810"])") == Frames{R"(["/reedbar/web/locked","wait",30])"});
}

TEST_CASE("A locked browser gets little time and little room") {
  Conversation phone("192.168.4.2");
  CHECK(phone.session.reason_to_close(phone.now + 59s).empty());
  CHECK(phone.session.reason_to_close(phone.now + 60s) == "no PIN was given");
  phone.say(std::string(Session::max_locked_command_bytes + 1, ' '));
  CHECK(phone.session.reason_to_close(phone.now) == "the command is too long");
}

TEST_CASE("A command may come in pieces, up to the limit") {
  Conversation laptop("127.0.0.1");
  laptop.session.receive(std::string(Session::max_command_bytes - panic.size(), ' '), false, laptop.now);
  SECTION("at it") {
    laptop.say(panic);
    CHECK(laptop.dispatched().size() == 1);
    CHECK(laptop.session.reason_to_close(laptop.now + 24h).empty());
  }
  SECTION("past it") {
    laptop.say(' ' + std::string(panic));
    CHECK(laptop.dispatched().empty());
    CHECK(laptop.session.reason_to_close(laptop.now) == "the command is too long");
  }
}

TEST_CASE("A bad command is refused, and the next one runs") {
  Conversation laptop("::1");
  laptop.read();
  CHECK_THAT(laptop.say("[[").at(0), says("/reedbar/error") && says("JSON array"));
  laptop.say(panic);
  CHECK(laptop.dispatched().size() == 1);
}

TEST_CASE("A command may come as a binary message") {
  Conversation laptop("::1");
  laptop.session.receive_bytes(panic, true, laptop.now);
  CHECK(laptop.dispatched() == std::vector{Message{"/reedbar/panic", {}}});
}

TEST_CASE("Neither commands nor unread refusals pile up") {
  Conversation laptop("127.0.0.1");
  const bool valid = GENERATE(true, false);
  for (std::size_t i = 0; i <= PeerQueue::max_waiting_commands; ++i) {
    laptop.session.receive(valid ? panic : "?", true, {});
  }
  CHECK(laptop.session.reason_to_close(laptop.now) == (valid ? "too many commands at once" : "too many bad commands"));
}
