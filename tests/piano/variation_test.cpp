#include <algorithm>
#include <cmath>
#include <vector>

#include "dsp/units.hpp"
#include "piano/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::piano;
using namespace reedbar::test;

namespace {

constexpr int repeated_key = 57;

/// The same soft blow again and again, each on a reed that has come to rest. So soft a note is nearly a sine.
std::vector<Audio> repeated_blows(float age, int count) {
  Player player({.noise = 0, .age = age});
  std::vector<Audio> blows;
  for (int i = 0; i < count; ++i) {
    player.bar.press(repeated_key, 0.1F, 0);
    blows.push_back(player.play(0.15));
    player.bar.release(repeated_key, 0.5F);
    player.play(0.4);
    REQUIRE(player.bar.silent());
  }
  return blows;
}

struct BlowSpread {
  double level_db, clang_db, cents;
};

/// From the least to the most, over forty blows.
BlowSpread blow_spread(float age) {
  std::vector<double> levels, clangs, pitches;
  for (const Audio& blow : repeated_blows(age, 40)) {
    const double hz = frequency_near(blow, dsp::hz_from_key(repeated_key), rate);
    const double clang_hz = hz * mode_ratios(tip_mass_ratio(repeated_key))[1];
    levels.push_back(db(amplitude_at(blow, hz, rate)));
    clangs.push_back(db(amplitude_at(blow, clang_hz, rate)) - levels.back());
    pitches.push_back(1200 * std::log2(hz));
  }
  const auto spread = [](const auto& values) { return std::ranges::max(values) - std::ranges::min(values); };
  return {spread(levels), spread(clangs), spread(pitches)};
}

}  // namespace

TEST_CASE("`age` varies the level and the clang from blow to blow, and not the pitch") {
  const float age = GENERATE(0.5F, 1.0F);
  const BlowSpread spread = blow_spread(age);
  CAPTURE(age);
  // A swing of ±6 % is 1 dB, of which the gain and the pickup leave under half. A clang of ±30 % is 5.4 dB.
  CHECK_THAT(spread.level_db, WithinRel(0.4 * age, 0.15));
  CHECK_THAT(spread.clang_db, WithinRel(5.2 * age, 0.15));
  CHECK(spread.cents < 0.1);
}

TEST_CASE("Without `age` every blow is the same, and with it every performance is") {
  const std::vector<Audio> plain = repeated_blows(0, 4), aged = repeated_blows(1, 4);
  for (std::size_t i = 1; i < plain.size(); ++i) {
    CHECK((plain[i] == plain[0]));
    CHECK((aged[i] != aged[i - 1]));
  }
  CHECK((repeated_blows(1, 4) == aged));

  Player player;
  const Audio first = player.note(repeated_key, 100, 0.1, {.age = 1});
  CHECK((player.note(repeated_key, 100, 0.1, {.age = 1}) == first));  // A reset starts the series again.
}
