#include "server/web/web_remote.hpp"

#include <deque>

#include "server/web/client.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

using namespace reedbar;
using namespace reedbar::server;
using test::WebClient;

namespace {

/// The remote on real sockets, with the test in the dispatcher's place. It allows 127.0.1.0/24.
struct Served {
  /// Waits for the next command, and subscribes its sender.
  Message next_command() {
    std::optional<Message> next;
    const auto dispatch = [&](const Message& command, const std::shared_ptr<Peer>& peer) {
      peer->subscribe({}, {});
      next = command;
    };
    REQUIRE(test::eventually([&] { return peers.serve(dispatch), next.has_value(); }));
    return *next;
  }

  void subscribe(WebClient& client) {
    client.upgrade();
    REQUIRE(client.reads("/reedbar/web/welcome"));
    client.write_frame(R"(["/reedbar/subscribe"])");
    REQUIRE(next_command().address == "/reedbar/subscribe");
  }

  std::string fetch(const std::string& from, const std::string& request = "GET / HTTP/1.1\r\n") const {
    WebClient client(port, from);
    client.write(request + "Host: localhost\r\n\r\n");
    return client.read_to_end();
  }

  std::uint16_t port = test::unused_tcp_port();
  NetworkSettings network{.http_port = port, .pin = "246810"};
  AllowList allow_list{{*Subnet::parse("127.0.1.0/24")}, false};
  PeerQueues peers;
  Caretaker caretaker{{}};
  WebRemote remote{network, "", allow_list, peers, caretaker};
};

}  // namespace

TEST_CASE_METHOD(Served, "The whole page goes to allowed hosts, and not a byte to others") {
  CHECK_THAT(fetch("127.0.0.1"), says("200 OK") && says("</html>"));
  CHECK_THAT(fetch("127.0.1.9"), says("200 OK"));
  CHECK(fetch("127.0.2.9").empty());
}

TEST_CASE_METHOD(Served, "It listens on the given address alone") {
  CHECK_FALSE(WebClient(port, "127.0.0.1", "127.0.0.2").is_connected());
}

TEST_CASE_METHOD(Served, "A port that is taken is an error that says what to do") {
  CHECK_THROWS_WITH(WebRemote(network, "", allow_list, peers, caretaker),
                    says("another program") && says("--http-port"));
  CHECK_THAT(fetch("127.0.0.1"), says("200 OK"));
}

TEST_CASE_METHOD(Served, "Requests that the page never makes are turned away") {
  CHECK_THAT(fetch("127.0.0.1", "POST / HTTP/1.1\r\nContent-Length: 999999999\r\n"), says("405"));
  CHECK_THAT(fetch("127.0.0.1", "GET / HTTP/1.1\r\nCookie: " + std::string(20'000, 'a') + "\r\n"), !says("200 OK"));
  CHECK(fetch("127.0.0.1", "GET / HTTP/1.1\r\nConnection: Upgrade\r\nUpgrade: h2c\r\n").empty());
  CHECK_THAT(fetch("127.0.0.1", "CONNECT localhost HTTP/1.1\r\n"), !says("200"));
  CHECK_THAT(fetch("127.0.0.1"), says("200 OK"));
}

TEST_CASE_METHOD(Served, "A foreign origin gets no WebSocket") {
  WebClient client(port);
  client.upgrade("Origin: http://example.com\r\n");
  CHECK(client.read_to_end().starts_with("HTTP/1.1 403"));
}

TEST_CASE_METHOD(Served, "Guesses are counted across peers") {
  for (int i = 0; i < 6; ++i) {
    WebClient client(port, "127.0.1.9");
    client.upgrade();
    REQUIRE(client.reads("needed"));
    client.write_frame(R"(["/reedbar/web/unlock","000000"])");
    CHECK(client.reads(i < 5 ? "wrong" : "wait"));
  }
}

TEST_CASE_METHOD(Served, "The largest netlist arrives whole, and an endless frame is cut off") {
  WebClient client(port);
  subscribe(client);
  std::string escaped;
  for (int i = 0; i < 128 << 10; ++i) escaped += "\\n";
  client.write_frame(R"(["/reedbar/circuit/check","a",")" + escaped + "\"]");
  CHECK(std::get<std::string>(next_command().arguments.at(1)) == std::string(128 << 10, '\n'));

  client.write(test::frame_header(200U << 20U) + std::string(400 << 10, ' '));
  CHECK(client.reads("the command is too long"));
}

TEST_CASE_METHOD(Served, "PeerQueues are bounded for each host and in all, and their places come back") {
  std::deque<WebClient> idle;
  while (idle.size() < WebRemote::max_connections_per_host) idle.emplace_back(port, "127.0.1.1");
  CHECK(fetch("127.0.1.1").empty());
  CHECK_THAT(fetch("127.0.1.2"), says("200 OK"));
  while (idle.size() < WebRemote::max_connections) idle.emplace_back(port, "127.0.1." + std::to_string(idle.size()));
  CHECK(fetch("127.0.1.2").empty());
  idle.clear();
  CHECK(test::eventually([&] { return !fetch("127.0.1.1").empty(); }));
}

TEST_CASE_METHOD(Served, "A request that never ends is dropped") {
  WebClient client(port);
  client.write("GET / HTTP/1.1\r\nHo");
  CHECK(client.read_to_end().empty());
}

TEST_CASE_METHOD(Served, "A browser that stops reading is dropped, while another misses nothing") {
  WebClient stuck(port);
  WebClient lively(port);
  subscribe(stuck);
  subscribe(lively);
  constexpr int rounds = 400;  // 26 MB: more than the kernel's buffers and the line together.
  for (int round = 0; round < rounds; ++round) {
    peers.broadcast({"/reedbar/news", {std::string(1 << 16, '.'), round}});
    for (int late = round - 19; round % 20 == 19 && late <= round; ++late) {
      REQUIRE(lively.reads("\"," + std::to_string(late) + ']'));
    }
  }
  CHECK_THAT(stuck.read_to_end(), !says("\"," + std::to_string(rounds - 1) + ']'));
}

TEST_CASE_METHOD(Served, "The dispatcher learns when a browser that has played goes away") {
  {
    WebClient client(port);
    subscribe(client);
    client.write_frame(R"(["/reedbar/note_on",60,100])");
    CHECK(next_command() == Message{"/reedbar/note_on", {60, 100}});
  }
  std::string last_address;
  const auto note_address = [&](const Message& command, const auto& /*peer*/) { last_address = command.address; };
  CHECK(test::eventually([&] { return peers.serve(note_address), last_address == "/reedbar/release"; }));
}
