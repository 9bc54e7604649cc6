#include <algorithm>
#include <random>

#include "circuit/simulator.hpp"
#include "reading.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"
#include "support/signal.hpp"
#include "text/words.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

// What slips of the hand do: a character lost or changed, or a piece of the file pasted somewhere else.
std::string mistyped(std::string text, std::mt19937& random) {
  constexpr std::string_view keys = "0123456789kMmunp.,=\"#+- \nRCLVQD";
  for (unsigned slips = 1 + random() % 3; slips > 0; --slips) {
    const std::size_t at = random() % text.size();
    switch (random() % 3) {
      case 0: text.erase(at, 1 + random() % 4); break;
      case 1: text[at] = keys[random() % keys.size()]; break;
      default: {
        const std::size_t from = random() % text.size();
        text.insert(at, text.substr(from, 1 + from % 12));
      }
    }
  }
  return text;
}

}  // namespace

TEST_CASE("a mistyped netlist is refused in one line that points into the file, or plays finite audio") {
  const std::string name = GENERATE("tests/fuzz/seeds/netlist/devices.ped", "tests/fuzz/seeds/netlist/controls.ped",
                                    "presets/circuits/fuzz.ped", "presets/circuits/echo.ped");
  const std::string original = contents(source_path(name));
  std::mt19937 random(11);
  int played = 0;
  int refused = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const std::string netlist = mistyped(original, random);
    CAPTURE(netlist);
    try {
      circuit::Simulator simulator(circuit::read_netlist(netlist, "t.ped").circuit, {});
      Audio audio = noise(1, 0.002, 48000);
      simulator.process(audio.data(), static_cast<int>(audio.size()));
      REQUIRE(all_finite(audio));
      ++played;
    } catch (const text::InputError& error) {
      REQUIRE(error.place().file == "t.ped");
      REQUIRE(std::string_view(error.what()).find('\n') == std::string_view::npos);
      const auto lines = text::split(netlist, '\n');
      if (error.place().line > 0) REQUIRE(error.place().column <= std::ssize(lines.at(error.place().line - 1)));
      ++refused;
    }
  }
  CHECK(played > 20);
  CHECK(refused > 20);
}
