#include <sys/socket.h>

#include <algorithm>
#include <deque>
#include <filesystem>

#include "engine/parameters.hpp"
#include "server/osc/packet.hpp"
#include "stage/commands/request.hpp"
#include "support/catch.hpp"
#include "system/support/rig.hpp"

using namespace reedbar;
using namespace reedbar::test;
using namespace std::string_literals;

namespace {

std::string bundle_for_2036(const std::vector<std::string>& packets) {
  std::string bundle = "#bundle\0\xff\xff\xff\xff\0\0\0\0"s;
  for (const std::string& packet : packets) bundle += "\0\0\0"s + static_cast<char>(packet.size()) + packet;
  return bundle;
}

std::string packet(std::string_view leaf, float value) {
  return server::encode_packet(server::message_at(leaf, {value}));
}

// The server answers in order, so once a later question has its answer, an earlier one has had its chance.
bool answered(OscClient& asker, OscClient& trusted) {
  asker.send("/status");
  trusted.status();
  return !asker.drain().empty();
}

}  // namespace

TEST_CASE("Every type that controllers send for a number is taken, clamped, and NaN is refused") {
  Rig rig;
  rig.start();
  const std::vector<std::pair<std::vector<std::string>, float>> cases{
      {{"i", "1"}, 1}, {{"f", "0.25"}, 0.25F}, {{"d", "0.75"}, 0.75F}, {{"h", "0"}, 0},      {{"T"}, 1},
      {{"F"}, 0},      {{"d", "1e300"}, 1},    {{"h", "-99"}, 0},      {{"s", "0.5"}, 0.5F}, {{"f", "nan"}, 0.5F}};
  for (const auto& [sent, expected] : cases) {
    rig.oscsend("/param/bark", sent);
    CHECK(rig.osc().value("bark") == expected);
  }
  CHECK_THAT(rig.osc().refusal_of("/param/bark", {std::numeric_limits<float>::quiet_NaN()}), says("NaN"));
  CHECK_THAT(rig.osc().refusal_of("/param/volme", {1}), says("did you mean '/reedbar/param/volume'"));
  rig.oscsend("/fader/trem_rate", {"f", "0.5"});
  CHECK_THAT(rig.osc().value("trem_rate"), WithinRel(1.2247, 0.001));
}

TEST_CASE("A button fires once, and touch messages are ignored") {
  Rig rig;
  rig.start({"--preset", "Clean DI"});
  rig.oscsend("/preset/next", {"f", "1"});
  rig.oscsend("/preset/next", {"f", "0"});
  rig.oscsend("/preset/next");
  rig.oscsend("/preset/next", {"T"});
  rig.oscsend("/preset/next", {"F"});
  rig.osc().send("/preset/next/z", {1});
  rig.osc().status();
  CHECK(rig.osc().drain().empty());
  rig.osc().send("/subscribe");
  CHECK(rig.osc().next("/preset/current").value().at(1) == server::Argument(3));
}

TEST_CASE("A controller that listens on another port gets the state, each change and its replies there") {
  Rig rig;
  rig.start();
  const std::string port = std::to_string(free_port(SOCK_DGRAM));
  const Process dump({{"oscdump", "-L", port}});
  const auto shows = [&](const std::string& line) {
    return eventually([&] { return dump.output().find(line) != std::string::npos; });
  };
  // The state is sent once, so a listener that opened its port halfway through would miss the start of it.
  const OscClient knocker(std::stoi(port));
  REQUIRE(eventually([&] {
    knocker.send("/knock");
    return !dump.output().empty();
  }));
  rig.oscsend("/subscribe", {"i", port});
  rig.osc().send("/subscribe");
  CHECK(shows("/reedbar/param/volume f 0.63"));
  CHECK(shows("/reedbar/param/midi_channel f 0.0"));

  rig.oscsend("/param/width", {"f", "0.125"});
  CHECK(shows("/reedbar/param/width f 0.125"));
  CHECK(rig.osc().hears("/param/width", {0.125F}));
  rig.oscsend("/preset/load", {"s", "Clean DI"});
  CHECK(shows("/reedbar/param/trem_depth f 0.0"));
  CHECK(rig.osc().hears("/param/width", {0.F}));

  rig.oscsend("/describe");
  CHECK(shows("/reedbar/describe sssfffs \"trem_rate\" \"Tremolo Rate\" \"piano\" 0.100000 15.000000 5.630000 \"Hz\""));
  rig.oscsend("/note_on", {"ii", "300", "1"});
  CHECK(shows("/reedbar/error ss \"/reedbar/note_on\" \"the key must be from 0 to 127, not 300\""));

  rig.oscsend("/unsubscribe", {"i", port});
  rig.oscsend("/param/width", {"f", "0.375"});
  CHECK(rig.osc().hears("/param/width", {0.375F}));
  CHECK_THAT(dump.output(), !says("0.375"));
  CHECK_THAT(rig.osc().refusal_of("/subscribe", {rig.osc_port()}), says("own port"));
}

TEST_CASE("Subscribers are bounded, and the quietest makes room") {
  Rig rig;
  rig.start();
  std::deque<OscClient> clients;
  for (int i = 0; i < 17; ++i) {
    if (i == 16) clients.front().send("/status");
    clients.emplace_back(rig.osc_port()).send("/subscribe");
    REQUIRE(clients.back().next("/touch"));
  }
  CHECK(clients[1].next("/error"));
  rig.osc().send("/param/age", {1});
  for (int i = 0; i < 17; ++i) {
    if (i != 1) CHECK(clients[i].hears("/param/age", {1.F}));
  }
  CHECK(clients[1].drain().empty());
}

TEST_CASE("A bundle for the far future applies at once, and a malformed packet changes nothing") {
  Rig rig;
  rig.start();
  rig.osc().send_bytes(bundle_for_2036({packet("/param/bark", 1), bundle_for_2036({packet("/param/age", 1)})}));
  CHECK(rig.osc().value("bark") == 1);
  CHECK(rig.osc().value("age") == 1);

  const std::string good = packet("/param/bark", 0);
  for (const std::string& bad : {good.substr(0, good.size() - 4), good + "x", "hello"s, ""s,
                                 bundle_for_2036({good, good.substr(0, good.size() - 4)})}) {
    rig.osc().send_bytes(bad);
    CHECK_THAT(std::get<std::string>(rig.osc().next("/error").value().at(1)), says("malformed"));
  }
  CHECK(rig.osc().value("bark") == 1);
}

TEST_CASE("The server binds only the address that it is told") {
  Rig rig;
  rig.start();
  const auto port = static_cast<std::uint16_t>(rig.osc_port());
  CHECK_NOTHROW(server::UdpSocket({*server::IpAddress::parse("127.0.0.2"), port}));
  OscClient elsewhere(port, "127.0.0.1", "127.0.0.2");
  CHECK_FALSE(answered(elsewhere, rig.osc()));
}

TEST_CASE("A stranger's packets are dropped unanswered, and replies stay with the sender's host") {
  Rig rig;
  rig.start({"--listen", "127.0.0.1", "--allow", "127.0.5.0/24"});
  OscClient band(rig.osc_port(), "127.0.5.9");
  OscClient stranger(rig.osc_port(), "127.0.6.9");
  CHECK(answered(band, rig.osc()));
  stranger.send("/subscribe");
  stranger.send("/param/bark", {1});
  stranger.send_bytes("junk");
  band.send("/subscribe", {stranger.port()});
  band.send("/param/age", {1});
  CHECK_FALSE(answered(stranger, rig.osc()));
  CHECK(rig.osc().value("bark") == 0.5F);
  CHECK(rig.osc().value("age") == 1);
}

TEST_CASE("A name never reaches outside the state folder") {
  const Scratch outside;
  outside.write("secret.ped", "R1 in out 1k\n.input in\n.output out\n");
  Rig rig;
  rig.start({"--state-dir", outside.path("state")});
  for (const std::string& name : {"../../secret"s, outside.path("secret"), ".."s, "a\\b"s, "a\nb"s}) {
    for (const char* leaf : {"/preset/save", "/setlist/save", "/setlist/load", "/setlist/delete", "/circuit/load",
                             "/circuit/read", "/circuit/delete", "/scale/load"}) {
      CHECK_THAT(rig.osc().refusal_of(leaf, {name}), says("will not do as a name"));
    }
    CHECK_THAT(rig.osc().refusal_of("/circuit/save", {name, "text"}), says("will not do as a name"));
    CHECK_THAT(rig.osc().refusal_of("/preset/load", {name}), says("there is no preset"));
  }
  CHECK(std::distance(std::filesystem::directory_iterator(outside.path()), {}) == 2);
}
