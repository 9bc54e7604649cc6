#include "piano/amplifier/amplifier.hpp"

#include <algorithm>

#include "support/catch.hpp"
#include "support/ngspice.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

template <class Unit, class Settings>
Audio through(Audio audio, Settings settings, double sample_rate = rate) {
  Unit unit(sample_rate);
  unit.reset(settings);
  dsp::ControlClock().run(
      audio.size(), [&] { unit.tick(settings); },
      [&](std::size_t offset, int frames) { unit.process(&audio[offset], frames); });
  return audio;
}

// The level of a 1 kHz tone in dB, cycle by cycle, once the tremolo is under way.
std::vector<double> envelope_db(float depth, float rate_hz = 5.63F) {
  const Audio heard = through<piano::Amplifier>(
      sine(1000, 0.02, 1.5, rate), piano::AmplifierSettings{.tremolo_rate_hz = rate_hz, .tremolo_depth = depth});
  std::vector<double> levels;
  for (int ms = 500; ms < 1500; ++ms) levels.push_back(db(rms(between(heard, rate, ms / 1000., (ms + 1) / 1000.))));
  return levels;
}

double swing_db(float depth) {
  const auto levels = envelope_db(depth);
  return *std::max_element(levels.begin(), levels.end()) - *std::min_element(levels.begin(), levels.end());
}

double harmonic_db(AudioView audio, double hz, int number) {
  return db(amplitude_at(audio, number * hz, rate) / amplitude_at(audio, hz, rate));
}

}  // namespace

TEST_CASE("Tremolo is 6 to 7 dB at depth 1, none at 0, and even between") {
  const double full_db = swing_db(1);
  CHECK_THAT(full_db, WithinAbs(6.5, 0.5));
  CHECK(swing_db(0) < 0.001);
  for (const float depth : {0.25F, 0.5F, 0.75F}) CHECK_THAT(swing_db(depth), WithinAbs(depth * full_db, 0.3));
}

TEST_CASE("Tremolo runs at the rate that is set") {
  const float rate_hz = GENERATE(10.F, 15.F);
  const auto levels = envelope_db(1, rate_hz);
  CHECK_THAT(frequency_near(Audio(levels.begin(), levels.end()), rate_hz, 1000), WithinAbs(rate_hz, 0.02));
}

TEST_CASE("Full tremolo with no notes pumps less than -100 dBFS") {
  const double sample_rate = GENERATE(44100, 96000);
  const Audio silence(static_cast<std::size_t>(sample_rate));
  CHECK(db(peak(through<piano::Amplifier>(silence, piano::AmplifierSettings{.volume = 1, .tremolo_depth = 1},
                                          sample_rate))) < -100);
}

TEST_CASE("The power amp's curve is that of its closed loop, as ngspice solves it") {
  const float age = GENERATE(0.F, 0.5F, 1.F);
  const std::string dead_zone = std::to_string(piano::PowerAmp::dead_zone_volts(age));
  const std::string deck =
      "vin in 0 0\nedrive drive 0 in out 275\nrload out 0 8\n.options reltol=1e-7\n"
      "bstage out 0 v = 22 * tanh(v(drive) * (1 - 0.9 * exp(-v(drive) * v(drive) / (" +
      dead_zone + " * " + dead_zone + "))) / 22)";
  const bool fine = GENERATE(true, false);
  const SpiceTable table = ngspice(deck, fine ? "dc vin 0 0.1 0.0005" : "dc vin 0 25 0.01", {"v(out)"});
  Audio input;
  constexpr std::size_t held_steps = 10;  // Longer than the amp remembers.
  for (const double volts : table.scale) input.insert(input.end(), held_steps, static_cast<float>(-volts / 22));
  const Audio output = through<piano::PowerAmp>(input, age);
  double worst_volts = 0;
  for (std::size_t i = 0; i < table.scale.size(); ++i) {
    worst_volts = std::max(worst_volts, std::abs(22 * output[(i + 1) * held_steps - 1] + table.columns[0][i]));
  }
  CAPTURE(age, fine);
  CHECK(worst_volts < (fine ? 2e-6 : 1e-3));
}

TEST_CASE("The power amp clips as a class AB amp of transistors does in ngspice") {
  // A long-tailed pair, a voltage stage, and Darlington followers on ±24 V into 8 Ω, with the 200A's feedback divider.
  const double overdrive = GENERATE(0.5, 1.3, 3.0);
  const std::string deck = "vin in 0 sin(0 " + std::to_string(overdrive * 22 / 69) + R"( 500)
.model small_n npn is=1e-14 bf=300
.model small_p pnp is=1e-14 bf=300
.model power_n npn is=1e-11 bf=80
.model power_p pnp is=1e-11 bf=80
.model clamp d
vplus plus 0 24
vminus minus 0 -24
itail plus tail 2m
q1 drive in tail small_p
q2 minus feedback tail small_p
r1 drive minus 680
q3 low drive minus small_n
cmiller low drive 47p
iload plus high 5m
dload high headroom clamp
vheadroom plus headroom 0.3
vbias high low 2.4
q4 plus high upper small_n
q5 plus upper push power_n
q6 minus low lower small_p
q7 minus lower pull power_p
rdrivers upper lower 540
rpush push out 0.47
rpull pull out 0.47
rload out 0 8
r31 out feedback 15k
r30 feedback 0 220)";
  const SpiceTable spice = ngspice(deck, "tran 4u 0.04 0 4u", {"v(out)"});
  const Audio wanted(spice.columns[0].begin(), spice.columns[0].end());
  const Audio heard = through<piano::PowerAmp>(sine(500, overdrive, 0.04, 96000), 0.F, 96000);
  for (const int n : {1, 3, 5}) {
    const double wanted_volts = amplitude_at(between(wanted, 25e4, 0.01), 500 * n, 25e4);
    const double volts = 22 * amplitude_at(between(heard, 96000, 0.01), 500 * n, 96000);
    CAPTURE(overdrive, n);
    CHECK_THAT(volts, WithinAbs(wanted_volts, 0.03 * 22));
    if (overdrive < 1 && n > 1) CHECK(std::max(volts, wanted_volts) < 0.011);  // Under 0.1 %.
  }
}

TEST_CASE("A clipped power amp aliases under -70 dB at 44.1 kHz, and stays under full scale") {
  const double hz = GENERATE(439., 1237., 2503., 4999.);
  const double input_volts = GENERATE(0.2, 0.35, 1.0);  // From 1 to 15 dB past the rails, and clean in the preamp.
  const Audio heard =
      through<piano::Amplifier>(sine(hz, input_volts, 0.5, 44100), piano::AmplifierSettings{.volume = 1}, 44100);
  CAPTURE(hz, input_volts);
  CHECK(alias_db(between(heard, 44100, 0.12), hz, 44100) < -70);
  CHECK_THAT(peak(heard), WithinAbs(1, 0.02));
}

TEST_CASE("The aux output is as loud and as late as the amp's, and leaves out its clipping and the speakers") {
  const auto heard = [](double input_volts, float speaker, bool aux) {
    return through<piano::Amplifier>(sine(500, input_volts, 0.2, rate),
                                     piano::AmplifierSettings{.volume = 1, .speaker = speaker, .aux = aux});
  };
  CHECK(difference_db(heard(0.05, 0, true), heard(0.05, 0, false)) < -45);
  CHECK(heard(0.3, 1, true) == heard(0.3, 0, true));
  CHECK(harmonic_db(heard(0.3, 0, false), 500, 3) > -20);
  CHECK(harmonic_db(heard(0.3, 0, true), 500, 3) < -70);
}

TEST_CASE("A clipping amplifier gives the same bits however its ticks are cut") {
  const Audio input = noise(0.6, 0.1, rate);
  const piano::AmplifierSettings settings{.volume = 1, .tremolo_depth = 1, .age = 1};
  const Audio whole = through<piano::Amplifier>(input, settings);
  for (const std::size_t block : {1, 3, 25}) {
    Audio cut = input;
    piano::Amplifier amplifier(rate);
    amplifier.reset(settings);
    dsp::ControlClock clock;
    for (std::size_t done = 0; done < cut.size(); done += block) {
      clock.run(
          block, [&] { amplifier.tick(settings); },
          [&](std::size_t offset, int frames) { amplifier.process(&cut[done + offset], frames); });
    }
    CHECK(cut == whole);
  }
}

TEST_CASE("Crossover distortion is odd, and grows with age and at low levels") {
  const auto heard = [](double amplitude, float age) {
    return through<piano::PowerAmp>(sine(500, amplitude, 0.1, rate), age);
  };
  CHECK(harmonic_db(heard(0.02, 1), 500, 3) > harmonic_db(heard(0.02, 0), 500, 3) + 30);
  CHECK(harmonic_db(heard(0.02, 1), 500, 3) > harmonic_db(heard(0.3, 1), 500, 3) + 10);
  CHECK(harmonic_db(heard(0.02, 1), 500, 2) < -120);
}

TEST_CASE("The speakers are a wire at 0, and roll off below 95 Hz and above 7.5 kHz at 1") {
  const Audio input = noise(0.5, 0.05, rate);
  CHECK(through<piano::Speaker>(input, 0.F) == input);
  const auto gain_db = [](double hz) {
    return db(amplitude_at(between(through<piano::Speaker>(sine(hz, 0.001, 0.5, rate), 1.F), rate, 0.1), hz, rate));
  };
  CHECK_THAT(gain_db(95) - gain_db(1000), WithinAbs(db(0.75), 0.1));
  CHECK_THAT(gain_db(7500) - gain_db(1000), WithinAbs(-3, 0.1));
  CHECK(gain_db(30) - gain_db(1000) < -18);
}

TEST_CASE("The speakers distort when loud, and lose 0.5 to 2 dB as their coils heat") {
  const Audio heard = through<piano::Speaker>(sine(500, 0.5, 15, rate), 1.F);
  const AudioView cold = between(heard, rate, 0.01, 0.05);
  CHECK_THAT(harmonic_db(cold, 500, 2), WithinAbs(-27, 2));
  CHECK_THAT(harmonic_db(cold, 500, 3), WithinAbs(-31, 3));
  CHECK_THAT(db(rms(cold) / rms(between(heard, rate, 14.9))), WithinAbs(1.25, 0.75));
}
