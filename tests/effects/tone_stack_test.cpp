#include "effects/tube/tone_stack.hpp"

#include <array>
#include <cmath>
#include <sstream>

#include "support/catch.hpp"
#include "support/ngspice.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;
using effects::ToneVoicing;
using effects::TubeSettings;
using effects::tube::ToneStack;

namespace {

constexpr double stack_rate = 192000;

/// The share of a pot's track below its wiper: the exponential that passes through `at_half` at half a turn.
double track(double turn, double at_half) {
  const double ratio = std::pow(1 / at_half - 1, 2);
  return (std::pow(ratio, turn) - 1) / (ratio - 1);
}

double turn_for_half_track(double at_half) {
  const double ratio = std::pow(1 / at_half - 1, 2);
  return std::log((ratio + 1) / 2) / std::log(ratio);
}

/// The published circuits, with b, m and t as each pot's share of its track.
std::string deck(const TubeSettings& knobs) {
  const bool marshall = knobs.voicing == ToneVoicing::marshall;
  std::ostringstream text;
  text << ".param b=" << track(knobs.bass, marshall ? 0.1 : 0.3) << " m=" << knobs.mid
       << " t=" << (marshall ? knobs.treble : track(knobs.treble, 0.3)) << " sw=" << (knobs.bright ? "1m" : "1e12");
  switch (knobs.voicing) {
    case ToneVoicing::fender:
      text << " rs=38k slope=100k c1=250p c2=100n c3=47n rt=250k ru=667k rl=333k cb=220p\n"
              "RB b m {250k*b+1m}\nRM m 0 {10k*m+1m}\n";
      break;
    case ToneVoicing::vox:
      text << " rs=717 slope=100k c1=47p c2=22n c3=22n rt=1meg ru=400k rl=200k cb=390p\n"
              "RB1 b m {1meg*b+1m}\nRB2 m 0 {1meg*(1-b)+1m}\nRM m 0 {20k*m+1m}\n";
      break;
    case ToneVoicing::marshall:
      text << " rs=1.3k slope=33k c1=470p c2=22n c3=22n rt=220k ru=345k rl=172k cb=470p\n"
              "RB b n {1meg*b+1m}\nRM1 n m {25k*(1-m)+1m}\nRM2 m 0 {25k*m+1m}\n";
      break;
  }
  text << "VIN in 0 AC 1\nRS in i {rs}\nC1 i a {c1}\nRT1 a w {rt*(1-t)+1m}\nRT2 w b {rt*t+1m}\nRSL i s {slope}\n"
          "C2 s b {c2}\nC3 s m {c3}\nRU w out {ru}\nRL out 0 {rl}\nCB w x {cb}\nRSW x out {sw}";
  return text.str();
}

/// The bare network's gain at each frequency, from one chord of sines played through it.
std::vector<double> gains_db(ToneStack& stack, const TubeSettings& knobs, const std::vector<double>& frequencies_hz) {
  Audio audio(static_cast<std::size_t>(0.2 * stack_rate));
  for (const double hz : frequencies_hz) {
    const Audio tone = sine(hz, 1, 0.2, stack_rate);
    for (std::size_t i = 0; i < audio.size(); ++i) audio[i] += tone[i];
  }
  stack.turn_knobs(knobs);
  stack.reset();
  stack.process(audio);
  std::vector<double> gains;
  gains.reserve(frequencies_hz.size());
  for (const double hz : frequencies_hz) {
    gains.push_back(db(amplitude_at(between(audio, stack_rate, 0.05), hz, stack_rate) / stack.make_up_gain()));
  }
  return gains;
}

}  // namespace

TEST_CASE("each tone stack matches ngspice across its knobs") {
  const auto voicing = GENERATE(ToneVoicing::fender, ToneVoicing::vox, ToneVoicing::marshall);
  ToneStack stack(voicing, stack_rate);
  std::vector<TubeSettings> cases{{}, {.bright = true}, {.bass = 0.2F, .mid = 0.7F, .treble = 0.8F, .bright = true}};
  for (int corner = 0; corner < 8; ++corner) {
    // With Mid and Bass both at 0 Fender's stack is a short circuit, whose depth in dB means nothing.
    cases.push_back({.bass = corner & 1 ? 1.F : 0, .mid = corner & 2 ? 1.F : 0.05F, .treble = corner & 4 ? 1.F : 0});
  }
  cases.push_back({.mid = 0});
  for (TubeSettings knobs : cases) {
    knobs.voicing = voicing;
    const auto spice = ngspice(deck(knobs), "ac oct 1 80 10240", {"vdb(out)"});
    REQUIRE(spice.scale.size() == 8);
    const auto ours = gains_db(stack, knobs, spice.scale);
    for (std::size_t i = 0; i < ours.size(); ++i) {
      CAPTURE(voicing, knobs.bass, knobs.mid, knobs.treble, knobs.bright, spice.scale[i]);
      CHECK_THAT(ours[i], WithinAbs(spice.columns[0][i], 0.1));
    }
  }
}

TEST_CASE("each tone stack gives its check figures with every pot at half its resistance") {
  const auto half = static_cast<float>(turn_for_half_track(0.3));
  const auto log_half = static_cast<float>(turn_for_half_track(0.1));
  const auto [knobs, figures_db] = GENERATE_COPY(table<TubeSettings, std::array<double, 4>>({
      {{.bass = half, .mid = 0.68F, .treble = half, .voicing = ToneVoicing::fender}, {-14.7, -23.9, -18.2, -10.3}},
      {{.bass = half, .treble = half, .voicing = ToneVoicing::vox}, {-11.5, -23.3, -22.1, -10.8}},
      {{.bass = log_half, .voicing = ToneVoicing::marshall}, {-3.9, -10.2, -9.6, -5.3}},
  }));
  ToneStack stack(knobs.voicing, stack_rate);
  const auto ours = gains_db(stack, knobs, {100, 500, 1000, 5000});
  for (std::size_t i = 0; i < ours.size(); ++i) {
    CAPTURE(knobs.voicing, i);
    CHECK_THAT(ours[i] + db(3), WithinAbs(figures_db[i], 0.1));  // The figures are for the whole load, not our tap.
  }
}
