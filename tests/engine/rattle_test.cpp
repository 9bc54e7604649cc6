#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <vector>

#include "dsp/units.hpp"
#include "engine/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr int rattling_key = 85, top_reed = 96;

using Playing = std::function<void(Player&)>;

/// What the noises of the action add to a passage.
Audio action_in(const Playing& play, double sample_rate = rate) {
  Player with({"trem_depth=0"}, sample_rate), without({"trem_depth=0", "noise=0"}, sample_rate);
  play(with);
  play(without);
  std::ranges::transform(with.left, without.left, with.left.begin(), std::minus());
  return with.left;
}

/// The pitch of the top reed's rattle, as a key number, after a blow that follows `before`.
double top_rattle_after(const Playing& before, double near, int channel = 1) {
  const Audio action = action_in([&](Player& player) {
    before(player);
    player.note(channel, rattling_key, 110).wait(0.45);
  });
  const AudioView late = AudioView(action).last(static_cast<std::size_t>(0.3 * rate));
  if (partial_db(late, near) < -110) return 0;
  return dsp::key_from_hz(frequency_near(late, dsp::hz_from_key(near), rate));
}

/// The MIDI Tuning Standard's message that is not for ringing notes.
void tune_every_key(Player& player, int cents) {
  std::vector<std::uint8_t> message = {0xF0, 0x7E, 0x7F, 8, 8, 3, 0x7F, 0x7F};
  message.insert(message.end(), 12, static_cast<std::uint8_t>(64 + cents));
  message.push_back(0xF7);
  player.engine.midi(message);
}

}  // namespace

TEST_CASE("The rattle of the free reeds is in the tuning of the notes", "[long]") {
  const auto check = [](double pitch, const Playing& before, int channel = 1) {
    CHECK_THAT(top_rattle_after(before, pitch, channel), WithinAbs(pitch, 0.02));
  };
  check(top_reed, [](Player&) {});
  check(top_reed - 0.32, [](Player& player) { tune_every_key(player, -32); });
  check(top_reed + 0.25, [](Player& player) { tune_every_key(player.on(40).wait(0.01), 25); });
  check(top_reed + 0.25, [](Player& player) { player.registered(1, 1, 80); });

  // A reed is voiced by its pitch, so whole semitones only put other keys on the same reeds.
  check(top_reed, [](Player& player) { player.registered(1, 2, 64 + 2); });

  // While the bar rings, it keeps the tuning of the channel that began.
  const auto duet = [](Player& player) -> Player& {
    return player.note(2, 20).note(1, 20).registered(2, 1, 80).note(1, 40).wait(0.01);
  };
  check(top_reed, duet, 2);
  const auto rested = [&](Player& player) { duet(player).note(1, 40, 0).wait(2); };
  check(top_reed + 0.25, rested, 2);
}

TEST_CASE("The rattle is the same at any sample rate") {
  const auto top_db = [](double sample_rate) {
    const Audio action = action_in([](Player& player) { player.on(rattling_key, 110).wait(0.25); }, sample_rate);
    return db(amplitude_at(between(action, sample_rate, 0.05), dsp::hz_from_key(top_reed), sample_rate));
  };
  const double usual_db = top_db(rate);
  CHECK(usual_db > -90);
  for (const double sample_rate : {22050.0, 96000.0}) CHECK_THAT(top_db(sample_rate), WithinAbs(usual_db, 0.3));
}

TEST_CASE("The rattle is as loud as its channel, and ends with CC120") {
  const auto top_db = [](int expression) {
    const Audio action = action_in([&](Player& player) {
      player.note(1, 20).note(2, 20).control(2, 11, expression).wait(0.1).note(2, rattling_key, 110).wait(0.25);
    });
    return partial_db(between(action, rate, 0.15), top_reed);
  };
  CHECK_THAT(top_db(64) - top_db(127), WithinAbs(2 * db(64. / 127), 0.3));
  CHECK(peak(Player().on(rattling_key, 127).wait(0.02).cc(120, 0).wait(0.005).listen(0.05)) == 0);
}
