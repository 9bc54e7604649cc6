#include <fnmatch.h>

#include <random>

#include "server/test_stage.hpp"
#include "stage/commands/pattern.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("A pattern reaches each address that it matches, and no other") {
  TestStage rig;
  REQUIRE(rig.send("/param/{drive_on,tube_on}", {1}).empty());
  CHECK(rig.value("drive_on") + rig.value("tube_on") == 2);
  REQUIRE(rig.send("/fader/circuit_[1-3]", {0.25F}).empty());
  CHECK(rig.value("circuit_3") == 0.25F);
  CHECK(rig.value("circuit_4") == 0.5F);
  REQUIRE(rig.send("/fader/tube_*", {0}).empty());
  CHECK(rig.value("tube_on") + rig.value("tube_bass") == 0);
  CHECK(rig.value("drive_on") == 1);

  CHECK_THAT(rig.send("/*_on", {1}), says("it takes 2 arguments"));  // Only /note_on: a star stops at a slash.
  CHECK_THAT(rig.send("/param/x*", {1}), says("matches no address"));
  CHECK_THAT(rig.send("/param/{bark", {1}), says("lacks a '}'"));
  CHECK_THAT(rig.send("/param/" + std::string(600, '*'), {1}), says("at most 512 bytes"));
}

TEST_CASE("Patterns agree with the C library's, where the two languages do") {
  const std::string pieces[] = {"a", "b", "/", "*", "?", "[ab]", "[!a]", "[a-c]", "[c-]"};
  std::minstd_rand random(3);
  int matched = 0;
  for (int i = 0; i < 5000; ++i) {
    std::string pattern, address;
    for (auto left = random() % 5; left > 0; --left) pattern += pieces[random() % std::size(pieces)];
    for (auto left = random() % 5; left > 0; --left) address += "abc-/"[random() % 5];
    const bool expected = ::fnmatch(pattern.c_str(), address.c_str(), FNM_PATHNAME) == 0;
    if (stage::AddressPattern(pattern).matches(address) != expected) FAIL(pattern << " on " << address);
    matched += expected ? 1 : 0;
  }
  CHECK(matched > 300);
  CHECK(stage::AddressPattern("/{a,ab,}{bc,c}").matches("/abbc"));
}

TEST_CASE("A button selects a preset by its address, and its release does nothing") {
  TestStage rig;
  rig.send("/preset/select/3", {1.F});
  rig.send("/preset/select/0", {0.F});
  CHECK(rig.last("/preset/current").at(1) == server::Argument(3));
  CHECK_THAT(rig.send("/preset/select/999"), says("there is no preset 999"));
  CHECK_THAT(rig.send("/preset/select/x"), says("must end in a number"));
}
