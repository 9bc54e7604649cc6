#include "effects/cabinet/cabinet.hpp"

#include <algorithm>
#include <cmath>

#include "effects/cabinet/responses.hpp"
#include "effects/play_unit.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::effects;
using namespace reedbar::test;

TEST_CASE("each cabinet has a guitar speaker's band, the same at every rate, and answers at once") {
  const int choice = GENERATE(2, 3, 4);
  CAPTURE(choice);
  Cabinet cabinet(rate), fast(192000);
  const auto gain_at = [&](double hz) { return gain_db(cabinet, CabinetSettings{choice}, hz, 0.1); };
  CHECK(gain_at(40) < -9);
  CHECK(gain_at(10000) < -20);
  CHECK(gain_at(2400) > gain_at(1400) + 3);
  for (const double hz : {130., 300., 450., 630., 800., 1000., 3000.}) {
    CHECK_THAT(gain_at(hz), WithinAbs(0, 7));  // No key may fall into a hole.
    CHECK_THAT(gain_db(fast, CabinetSettings{choice}, hz, 0.1, 192000), WithinAbs(gain_at(hz), 0.5));
  }
  Audio click(256);
  click[0] = 1;
  const Audio heard = play(cabinet, CabinetSettings{choice}, click);
  CHECK(heard[0] > 0);
  CHECK(std::ranges::max_element(heard) - heard.begin() <= 5);
}

TEST_CASE("a recorded response is levelled, and loses its leading silence and what follows a second") {
  const double recorded_rate = GENERATE(22050, 48000, 96000);
  const float scale = GENERATE(0.001F, 3000.F);
  Audio recorded(static_cast<std::size_t>(1.5 * recorded_rate));
  recorded[500] = recorded.back() = scale;
  const Audio response = playable_response(recorded, recorded_rate, rate);
  CHECK_THAT(static_cast<double>(response.size()) / rate, WithinAbs(1, 0.002));
  // The resampler rings before an impulse, for 13 frames of the lower rate.
  const auto frames_to_peak = static_cast<double>(std::ranges::max_element(response) - response.begin());
  CHECK(frames_to_peak <= (recorded_rate == rate ? 0 : 13 * rate / std::min(recorded_rate, rate)));

  Cabinet cabinet(rate);
  const CabinetSettings settings{1, std::make_shared<dsp::Convolver>(response)};
  for (const double hz : {100., 4000.}) CHECK_THAT(gain_db(cabinet, settings, hz, 0.1), WithinAbs(0, 0.1));
  CHECK(playable_response(Audio(100), recorded_rate, rate).empty());
}

TEST_CASE("a response with only treble is not levelled into a blast") {
  Cabinet cabinet(rate);
  const Audio response = playable_response(Audio{1, -3, 3, -1}, rate, rate);
  const CabinetSettings settings{1, std::make_shared<dsp::Convolver>(response)};
  for (const double hz : {2000., 8000., 16000.}) CHECK(gain_db(cabinet, settings, hz, 0.1) < 15);
}

TEST_CASE("the cabinet changes without a click or the heap, and off it leaves every bit alone") {
  Audio room(9600);
  room[0] = room[7000] = 0.5F;
  const auto file = std::make_shared<dsp::Convolver>(room);
  Cabinet cabinet(rate);
  const Audio tone = sine(220, 0.1, 1.2, rate);
  Audio audio = tone;
  const auto settings_at = [&](std::size_t frame) {
    constexpr int choices[] = {0, 1, 1, 1, 1, 1, 4, 2, 1, 3, 0, 2, 4, 1};
    return CabinetSettings{frame / 2000 < std::size(choices) ? choices[frame / 2000] : 0, file};
  };
  CHECK(heap_calls_in([&] { play_in_place(cabinet, settings_at, audio); }) == 0);
  CHECK(roughness(audio) < 1e-5);  // The tone's own is 2.4e-6.
  CHECK(difference_db(audio, tone) > -20);
  CHECK(std::ranges::equal(between(audio, rate, 0.7), between(tone, rate, 0.7)));
  CHECK(cabinet.off());
}
