#include "server/web/pin.hpp"

#include <random>

#include "server/web/pin_gate.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using namespace reedbar::server;
using namespace std::chrono_literals;
using web::PinGate;
namespace fs = std::filesystem;

namespace {

const Clock::time_point start = Clock::time_point() + 1h;

IpAddress phone(unsigned number) {
  return *IpAddress::parse("10.0." + std::to_string(number / 256 % 256) + '.' + std::to_string(number % 256));
}

}  // namespace

TEST_CASE("A PIN is made at first start, kept, and private") {
  const test::Scratch scratch;
  const std::string folder = scratch.path("state");
  CHECK_FALSE(stored_pin(folder));
  CHECK_FALSE(fs::exists(folder));
  const std::string pin = establish_pin(folder);
  CHECK(pin.size() == 6);
  CHECK(stored_pin(folder) == pin);
  CHECK(establish_pin(folder) == pin);
  CHECK(fs::status(folder + "/remote.toml").permissions() == (fs::perms::owner_read | fs::perms::owner_write));
}

TEST_CASE("A PIN file of format 1 is read, leading zeros and all") {
  const test::Scratch scratch;
  scratch.write("remote.toml", "format = 1\npin = \"004217\"\n");
  CHECK(stored_pin(scratch.path()) == "004217");
}

TEST_CASE("A damaged PIN file is set aside, and never means no PIN") {
  const std::string damage = GENERATE("", "pin = \"\"", "pin = \"12", "pin = \"abcdef\"");
  const test::Scratch scratch;
  scratch.write("remote.toml", damage);
  CHECK_THROWS_WITH(stored_pin(scratch.path()), says("remote.toml"));
  const std::string pin = establish_pin(scratch.path());
  CHECK(stored_pin(scratch.path()) == pin);
  CHECK(fs::exists(scratch.path("remote.toml.damaged-1")));
  CHECK(test::contents(scratch.path("remote.toml.damaged-1")) == damage);
}

TEST_CASE("A rig that can store nothing still has a PIN") {
  const test::Scratch scratch;
  CHECK(establish_pin(scratch.write("file", "") + "/state").size() == 6);
  CHECK(establish_pin("").size() == 6);
}

TEST_CASE("Only this machine's two addresses need no PIN") {
  for (const char* own : {"127.0.0.1", "::1", "::ffff:127.0.0.1"}) CHECK(PinGate::is_exempt(*IpAddress::parse(own)));
  for (const char* other : {"127.0.0.2", "10.0.0.1", "::"}) CHECK_FALSE(PinGate::is_exempt(*IpAddress::parse(other)));
}

TEST_CASE("Only the whole PIN admits") {
  PinGate gate("246810");
  for (const char* guess : {"", "2468", "2468100", "246811"}) {
    CHECK_FALSE(gate.attempt(phone(1), guess, start).admitted);
  }
  CHECK(gate.attempt(phone(1), "246810", start).admitted);
  CHECK_FALSE(PinGate("").attempt(phone(1), "", start).admitted);
}

TEST_CASE("After five wrong guesses a host waits, even with the right PIN; others do not") {
  PinGate gate("246810");
  for (int i = 0; i < 5; ++i) CHECK(gate.attempt(phone(1), "0000", start).wait == 0s);
  const PinGate::Verdict early = gate.attempt(phone(1), "246810", start + 29s);
  CHECK_FALSE(early.admitted);
  CHECK(early.wait == 1s);
  CHECK(gate.attempt(phone(2), "246810", start + 29s).admitted);
  CHECK(gate.attempt(phone(1), "246810", start + 30s).admitted);
}

TEST_CASE("Changing address buys a guesser nothing, and does not lock the player out") {
  PinGate gate("246810");
  const IpAddress player = *IpAddress::parse("192.168.4.2");
  REQUIRE(gate.attempt(player, "246810", start).admitted);
  std::mt19937 random(8);
  int guesses = 0;
  for (auto now = start; now <= start + 1000s; now += 250ms) {
    guesses += gate.attempt(phone(random()), "000000", now).wait == 0s ? 1 : 0;
  }
  CHECK(guesses == 20 + 1000 / 10);
  CHECK(gate.attempt(player, "246810", start + 1000s).admitted);
}
