#include "dsp/units.hpp"
#include "piano/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::piano;
using namespace reedbar::test;

namespace {

/// How far a soft note has been damped, that long after its release, against the same note held.
double damped_db(int key, double after_s, float lift = 0, float release_velocity = 0.5F) {
  const auto window = [&](bool released) {
    Player player;
    player.note(key, 1, 0.1);
    player.bar.set_pedal_lift(key, lift);
    if (released) player.bar.release(key, release_velocity);
    const double half_s = 1 / dsp::hz_from_key(key);
    player.play(after_s - half_s);
    return rms(player.play(2 * half_s));
  };
  return db(window(false) / window(true));
}

}  // namespace

TEST_CASE("The damper comes on gradually, and then takes 55 nepers a second from middle C") {
  constexpr double full_db_per_s = 55 / dsp::nepers_per_db, settling_s = 0.025;
  CHECK_THAT(damped_db(60, 0.0125), WithinAbs(full_db_per_s * 0.0125 * 0.0125 / (2 * settling_s), 0.5));
  CHECK_THAT(damped_db(60, 0.08), WithinAbs(full_db_per_s * (0.08 - settling_s / 2), 1.5));
  CHECK(damped_db(40, 0.06) < damped_db(60, 0.06));
  CHECK(damped_db(60, 0.06) < damped_db(80, 0.06));
}

TEST_CASE("The top keys have no dampers") {
  CHECK(damped_db(91, 0.03) > 20);
  CHECK(damped_db(92, 0.3) == 0);
  CHECK(damped_db(108, 0.3) == 0);
}

TEST_CASE("Half-pedalling runs smoothly from damped to free") {
  double before_db = damped_db(60, 0.08, 0);
  for (int step = 1; step <= 20; ++step) {
    const double now_db = damped_db(60, 0.08, static_cast<float>(step) / 20);
    CHECK(now_db < before_db);
    CHECK(now_db > before_db - 5);
    before_db = now_db;
  }
  CHECK(before_db == 0);
}

TEST_CASE("A quick release damps sooner than a slow one") {
  CHECK(damped_db(60, 0.04, 0, 1) > damped_db(60, 0.04) + 3);
  CHECK(damped_db(60, 0.04, 0, 0) < damped_db(60, 0.04) - 3);
}

TEST_CASE("The pedal catches what is left of a released note") {
  Player player;
  player.note(48, 20, 0.2);
  const Audio held = player.play(0.2);
  player.bar.release(48, 0.5F);
  player.play(0.04);
  player.bar.set_pedal_lift(48, 1);
  const Audio caught = player.play(0.2);
  CHECK(db(rms(held) / rms(caught)) > 6);
  CHECK(db(rms(caught) / rms(player.play(0.2))) < 2);
}

TEST_CASE("A key that is down goes on sounding when the pedal comes up") {
  Player pedalled, plain;
  for (Player* player : {&pedalled, &plain}) player->note(60, 90, 0.1);
  pedalled.bar.set_pedal_lift(60, 1);
  CHECK(pedalled.play(0.1) == plain.play(0.1));
  pedalled.bar.set_pedal_lift(60, 0);
  CHECK(pedalled.play(0.3) == plain.play(0.3));
}

TEST_CASE("The key and the damper each make a quiet noise, under `noise`") {
  const float lift = GENERATE(0.0F, 1.0F);
  const auto release = [&](float noise) {
    Player player;
    player.note(60, 90, 0.2);
    player.bar.tick({.noise = noise});
    player.bar.set_pedal_lift(60, 1);
    player.bar.release(60, 0.5F);
    if (lift == 0) {
      player.play(1);  // The key's noise dies; the damper's comes with the pedal.
      player.bar.set_pedal_lift(60, 0);
    }
    return player.play(0.03);
  };
  const double usual_db = difference_db(release(0.5F), release(0));
  CHECK(usual_db > -60);
  CHECK(usual_db < -30);
  CHECK_THAT(difference_db(release(1), release(0)) - usual_db, WithinAbs(12, 0.5));
}
