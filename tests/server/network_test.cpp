#include <random>

#include "server/net/allow_list.hpp"
#include "server/osc/osc_server.hpp"
#include "server/osc/packet.hpp"
#include "support/catch.hpp"
#include "text/input_error.hpp"

using namespace reedbar::server;
using namespace std::string_literals;

namespace {

IpAddress at(const char* text) { return IpAddress::parse(text).value(); }

std::string bundle(const std::string& packet) {
  const std::string length{0, 0, static_cast<char>(packet.size() >> 8), static_cast<char>(packet.size())};
  return "#bundle\0\0\0\0\0\0\0\0\1"s + length + packet;
}

}  // namespace

TEST_CASE("A subnet holds just its own addresses") {
  const Subnet subnet = Subnet::parse("192.168.4.77/22").value();
  CHECK(subnet.contains(at("192.168.4.0")));
  CHECK(subnet.contains(at("::ffff:192.168.7.255")));
  CHECK_FALSE(subnet.contains(at("192.168.8.0")));
  CHECK_FALSE(subnet.contains(at("192.168.3.255")));
  CHECK(Subnet::parse("fe80::/10")->contains(at("febf::1%wlan0")));
  CHECK_FALSE(Subnet::parse("0.0.0.0/0")->contains(at("fd00::1")));
  CHECK_FALSE(Subnet::parse("::/0")->contains(at("10.0.0.1")));
  for (const char* bad :
       {"", "pi.local", "10.0.0/8", "10.0.0.0/", "10.0.0.0/33", "10.0.0.0/-1", "10.0.0.0/8x", "::/129"}) {
    CHECK_FALSE(Subnet::parse(bad));
  }
}

TEST_CASE("Only loopback is allowed until more is asked for, and --lan adds just the attached subnets") {
  const AllowList alone({}, false), listed({Subnet::parse("10.1.0.0/16").value()}, false), lan({}, true);
  CHECK(alone.allows(at("127.0.0.9")));
  CHECK(alone.allows(at("::1")));
  CHECK(listed.allows(at("10.1.2.3")));
  CHECK(listed.allows(at("127.0.0.1")));
  CHECK_FALSE(listed.allows(at("10.2.0.1")));
  CHECK_FALSE(lan.allows(at("203.0.113.5")));
  REQUIRE_FALSE(attached_subnets().empty());
  for (const Subnet& subnet : attached_subnets()) {
    CHECK(lan.allows(subnet.address));
    CHECK(alone.allows(subnet.address) == subnet.address.is_loopback());
    if (subnet.address == at("127.0.0.1")) CHECK(subnet.prefix_bits == 96 + 8);
  }
}

TEST_CASE("Packets are OSC's, byte for byte") {
  const Message message{"/a", {1, 0.5F, "four", MidiBytes{0x90, 60, 1}}};
  const std::string bytes = "/a\0\0,ifsm\0\0\0\0\0\0\1\x3f\0\0\0four\0\0\0\0\0\x90\x3c\1"s;
  CHECK(encode_packet(message) == bytes);
  CHECK(decode_packet(bytes) == std::vector{message});
  CHECK(decode_packet("/a\0\0"s) == std::vector{Message{"/a", {}}});
  CHECK(decode_packet("/a\0\0,I\0\0"s) == std::vector{Message{"/a", {}}});
}

TEST_CASE("Bundles have limits") {
  std::string nested = "/a\0\0"s;
  for (int depth = 0; depth < max_bundle_depth; ++depth) nested = bundle(nested);
  CHECK(decode_packet(nested).size() == 1);
  CHECK_THROWS_WITH(decode_packet(bundle(nested)), says("nested"));
  std::string many = bundle("/a\0\0"s);
  for (std::size_t i = 0; i < max_messages_in_packet; ++i) many += "\0\0\0\4/a\0\0"s;
  CHECK_THROWS_WITH(decode_packet(many), says("more than 1024"));
}

TEST_CASE("A damaged packet is refused, or read as something that can be sent again") {
  const std::string good = bundle(encode_packet({"/reedbar/cc", {7, 0.5F, "text"}}));
  std::minstd_rand random(3);
  int refused = 0;
  for (int i = 0; i < 5000; ++i) {
    std::string packet = good.substr(0, i % 4 == 0 ? random() % good.size() : good.size());
    if (!packet.empty()) packet[random() % packet.size()] = "\0\4\xff,sbhm"[random() % 8];
    try {
      for (const Message& message : decode_packet(packet)) {
        REQUIRE(decode_packet(encode_packet(message)).at(0).address == message.address);
      }
    } catch (const reedbar::text::InputError&) {
      ++refused;
    }
  }
  CHECK(refused > 1000);
  CHECK(refused < 4500);
}

TEST_CASE("Late ticks still catch up with the messages that wait") {
  const Endpoint loopback{at("127.0.0.1"), 0};
  const AllowList allowed({Subnet::parse("127.0.0.1/32").value()}, false);
  OscServer server(loopback, allowed);
  const UdpSocket controller(loopback);
  constexpr int sent = 100;
  for (int key = 0; key < sent; ++key) controller.send(server.local(), encode_packet({"/reedbar/note_off", {key}}));

  int heard = 0;
  for (int tick = 0; tick < sent / 2; ++tick) {
    server.serve([&](const Message&, const std::shared_ptr<Peer>&) { ++heard; }, Clock::now());
  }
  CHECK(heard == sent);
}
