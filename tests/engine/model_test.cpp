#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "engine/player.hpp"
#include "piano/voiced_reeds.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

/// How fast the fundamental falls between two moments after the last event.
double fall_db_per_s(Player& player, double from_s, double to_s, double window_s) {
  const Audio heard = player.listen(to_s + window_s);
  const auto level = [&](double at_s) { return db(rms(between(heard, rate, at_s, at_s + window_s))); };
  return (level(from_s) - level(to_s)) / (to_s - from_s);
}

}  // namespace

TEST_CASE("A change of model leaves ringing notes ringing, and plays from the next blow") {
  Player changed, fresh({"trem_depth=0", "model=200A"});
  const double before_db = db(rms(changed.on(48).wait(0.3).listen(0.05)));
  CHECK_THAT(db(rms(changed.set("model=200A").wait(0.1).listen(0.05))), WithinAbs(before_db, 6));
  const Audio expected = fresh.on(48).listen(0.2);
  CHECK(difference_db(changed.off(48).wait(4).on(48).listen(0.2), expected) < -60);
  CHECK(difference_db(Player().on(48).listen(0.2), expected) > -15);
  CHECK(Player({"model=file"}).on(48).listen(0.1) == Player({}).on(48).listen(0.1));
}

TEST_CASE("The 200A's dampers and tremolo are as measured") {
  for (const auto& [key, db_per_s] : {std::pair{42, 267.}, {66, 997.}, {88, 518.}}) {
    Player player({"trem_depth=0", "noise=0", "model=200A"});
    player.on(key, 40).wait(0.1).off(key);
    const double cycle_s = 1 / dsp::hz_from_key(key), settled_s = key < 48 ? 0.055 : 0.03;
    const double apart_s = cycle_s * std::round(20 / db_per_s / cycle_s);
    CAPTURE(key);
    CHECK_THAT(fall_db_per_s(player, settled_s, settled_s + apart_s, 2 * cycle_s), WithinRel(db_per_s, 0.08));
  }
  Player on({"trem_depth=1", "trem_rate=5.74", "model=200A"}), off({"trem_depth=0", "model=200A"});
  const Audio with = on.on(69, 60).wait(0.3).listen(2 / 5.74), without = off.on(69, 60).wait(0.3).listen(2 / 5.74);
  std::vector<double> gains_db;
  double mean_db = 0;
  for (std::size_t at = 0; at + 109 <= with.size(); at += 109) {
    mean_db +=
        gains_db.emplace_back(db(rms(AudioView(with).subspan(at, 109)) / rms(AudioView(without).subspan(at, 109))));
  }
  CHECK_THAT(std::ranges::max(gains_db) - std::ranges::min(gains_db), WithinAbs(6.2, 0.2));
  CHECK_THAT(mean_db / static_cast<double>(gains_db.size()), WithinAbs(-1.5, 0.1));
}

TEST_CASE("Each of a key's settings moves what it names, on that key alone") {
  const auto with = [](piano::adjustment::Index which, double value, auto measure) {
    piano::Voicing voicing = piano::factory_voicing();
    voicing.keys[69 - piano::lowest_key][which] = value;
    Player set({"trem_depth=0", "noise=0", "model=file"}), plain({"trem_depth=0", "noise=0"});
    set.engine.load({.voicing = std::make_shared<piano::VoicedReeds>(voicing, rate)});
    CHECK(set.on(70).listen(0.05) == plain.on(70).listen(0.05));
    set.engine.reset();
    plain.engine.reset();
    return measure(set.on(69, 15)) / measure(plain.on(69, 15));
  };
  using namespace piano::adjustment;
  const auto second_harmonic = [](Player& player) {
    const Audio heard = player.listen(0.2);
    return amplitude_at(heard, 880, rate) / amplitude_at(heard, 440, rate);
  };
  CHECK_THAT(1200 * std::log2(with(tuning, -20, [](Player& p) { return frequency_near(p.listen(0.3), 440, rate); })),
             WithinAbs(-20, 0.2));
  CHECK_THAT(db(with(level, -6, [](Player& p) { return rms(p.listen(0.1)); })), WithinAbs(-6, 0.05));
  CHECK_THAT(db(with(bark, -6, second_harmonic)), WithinAbs(-6, 1.5));
  CHECK_THAT(with(decay, 100, [](Player& p) { return fall_db_per_s(p, 0.1, 0.4, 0.05); }), WithinAbs(0.5, 0.03));
  CHECK_THAT(with(damper, -50, [](Player& p) { return fall_db_per_s(p.wait(0.05).off(69), 0.03, 0.055, 0.025); }),
             WithinAbs(0.5, 0.03));
}
