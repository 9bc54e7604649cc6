#include <array>
#include <cmath>

#include "circuit/library.hpp"
#include "engine/engine.hpp"
#include "playing.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::effects;
using namespace reedbar::test;

namespace {

constexpr std::array built_ins{phaser, fuzz, booster, distortion, echo, wah};
using Knobs = std::array<float, slot_knob_count>;

// Four bars of comping and a line above them, from medium to hard, on the default piano.
const Audio& piano_phrase() {
  static const Audio phrase = [] {
    const std::vector<std::vector<std::uint8_t>> beats{{41, 57, 60, 64}, {72}, {45, 55, 60, 67}, {76},
                                                       {38, 53, 57, 62}, {69}, {43, 53, 59, 65}, {79}};
    constexpr std::array<std::uint8_t, 3> velocities{90, 70, 108};
    constexpr std::size_t beat_frames = 24000;
    Engine engine(rate);
    Audio audio(beats.size() * beat_frames);
    for (std::size_t beat = 0; beat < beats.size(); ++beat) {
      if (beat % 2 == 0) engine.release_all();
      for (const std::uint8_t key : beats[beat]) {
        engine.midi(std::array<std::uint8_t, 3>{0x90, key, velocities[beat % 3]});
      }
      engine.process(&audio[beat * beat_frames], nullptr, beat_frames);
    }
    return audio;
  }();
  return phrase;
}

// The K-weighted level of ITU-R BS.1770, whose coefficients these are for 48 kHz.
double loudness_db(Audio audio) {
  constexpr std::array<std::array<double, 5>, 2> sections{
      {{1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585},
       {1, -2, 1, -1.99004745483398, 0.99007225036621}}};
  for (const auto& [b0, b1, b2, a1, a2] : sections) {
    double first = 0;
    double second = 0;
    for (float& sample : audio) {
      const double out = b0 * sample + first;
      first = b1 * sample - a1 * out + second;
      second = b2 * sample - a2 * out;
      sample = static_cast<float>(out);
    }
  }
  return db(rms(audio));
}

Knobs corner(int index) {
  const auto bit = [&](int number) { return static_cast<float>(index >> number & 1); };
  return {bit(0), bit(1), bit(2), bit(3)};
}

}  // namespace

TEST_CASE("the built-in circuits keep their numbers and their knobs") {
  std::string list;
  for (int choice = 0; choice < 9; ++choice) {
    if (built_in_netlist(choice).empty()) continue;
    const CircuitInfo info = describe_circuit(built_in_netlist(choice), "");
    CHECK(info.warnings.empty());
    CHECK(info.title == parameter(Param::circuit).choices[choice]);
    list += std::to_string(choice) + ' ' + info.title + ':';
    for (const circuit::Knob& knob : info.knobs) list += ' ' + knob.name;
    list += '\n';
  }
  CHECK(list ==
        "2 Phaser: Rate Mix Resonance\n3 Fuzz: Fuzz Tone Volume Body\n4 Booster: Gain Range Volume\n"
        "5 Distortion: Distortion Tone Volume\n6 Echo: Time Repeats Mix Tone\n7 Wah: Pedal Resonance Dry Volume\n");
}

TEST_CASE("with its knobs at half, each pedal is within 3 dB of the bypassed piano's loudness") {
  SlotPlayer player;
  for (const int pedal : built_ins) {
    CAPTURE(pedal);
    player.restart({.circuit = pedal});
    const Audio audio = player.play(piano_phrase());
    CHECK_THAT(loudness_db(audio) - loudness_db(piano_phrase()), WithinAbs(0, 3));
    CHECK_THAT(db(rms(audio) / rms(piano_phrase())), WithinAbs(0, 3));
  }
}

TEST_CASE("with its knobs at half, each library pedal is within 3 dB of the bypassed piano's loudness", "[long]") {
  for (const circuit::LibraryPedal& each : circuit::pedal_library()) {
    CAPTURE(each.name);
    Pedal pedal(each.netlist, "", rate);
    pedal.reset({});
    Audio audio = piano_phrase();
    dsp::ControlClock().run(
        audio.size(), [&] { pedal.hold(); },
        [&](std::size_t offset, int frames) { pedal.process(&audio[offset], frames); });
    CHECK_THAT(loudness_db(audio) - loudness_db(piano_phrase()), WithinAbs(0, 3));
    CHECK(pedal.take_faults() == 0);
  }
}

TEST_CASE("each pedal's tail falls under -90 dBFS at every extreme of its knobs, from 44.1 to 192 kHz", "[long]") {
  for (const double sample_rate : {44100.0, 192000.0}) {
    SlotPlayer player({}, sample_rate);
    const Audio burst = noise(1, 0.02, sample_rate);
    const Audio silence(static_cast<std::size_t>(0.1 * sample_rate));
    for (const int pedal : built_ins) {
      for (int index = 0; index < 16; ++index) {
        const bool long_echo = pedal == echo && index % 2 == 1;
        CAPTURE(sample_rate, pedal, index);
        player.restart({.circuit = pedal, .knobs = corner(index)});
        player.play(burst);
        const double patience_seconds = pedal == echo ? (long_echo ? 40 : 4) : 1.5;
        const double quiet_needed_seconds = long_echo ? 0.75 : 0.15;
        double quiet_seconds = 0;
        for (int tenth = 0; tenth < 10 * patience_seconds && quiet_seconds < quiet_needed_seconds; ++tenth) {
          quiet_seconds = db(peak(player.play(silence))) < -90 ? quiet_seconds + 0.1 : 0;
        }
        CHECK(quiet_seconds >= quiet_needed_seconds);
      }
    }
    CHECK(player.slot.faults() == 0);
  }
}

TEST_CASE("a knob that jumps from end to end makes no click, and in silence no thump") {
  SlotPlayer player;
  const Audio tone = sine(220, 0.001, 0.4, rate);  // Too faint to clip, since clipping is rough by nature.
  for (const int pedal : built_ins) {
    for (int knob = 0; knob < slot_knob_count; ++knob) {
      CAPTURE(pedal, knob);
      player.before_tick = [&](int tick) { player.settings.knobs[knob] = static_cast<float>(tick / 150 % 2); };
      player.restart({.circuit = pedal});
      const Audio audio = player.play(tone);
      CHECK(roughness(between(audio, rate, 0.05)) < 0.02 * peak(audio));
      player.restart({.circuit = pedal});
      CHECK(db(peak(player.play(Audio(12000)))) < -80);
    }
  }
}

TEST_CASE("the echo's Time runs from 60 to 700 ms, and the slot says how long it may be silent") {
  SlotPlayer player;
  for (const auto& [position, seconds] : {std::pair{0.0F, 0.06}, std::pair{0.5F, 0.205}, std::pair{1.0F, 0.7}}) {
    player.restart({.circuit = echo, .knobs = {position, 0, 1, 1}});
    Audio click(36000);
    click[0] = 0.1F;
    const Audio audio = player.play(click);
    const auto loudest = std::max_element(audio.begin() + 100, audio.end()) - audio.begin();
    CHECK_THAT(static_cast<double>(loudest) / rate, WithinAbs(seconds, 5e-4));
    CHECK(player.slot.longest_gap_seconds() == 0.7);
  }
}

TEST_CASE("the expression pedal sweeps the wah's peak from 420 Hz to 2.2 kHz") {
  SlotPlayer player;
  for (const auto& [position, hz] : {std::pair{0.0F, 420.0}, std::pair{0.5F, 1000.0}, std::pair{1.0F, 2200.0}}) {
    const auto gain_at = [&, treadle = position](double tone_hz) {
      player.restart({.circuit = wah, .expression = treadle});
      return db(rms(between(player.play(sine(tone_hz, 0.01, 0.1, rate)), rate, 0.05)));
    };
    CHECK(gain_at(hz) > gain_at(hz / 1.5) + 3);
    CHECK(gain_at(hz) > gain_at(hz * 1.5) + 3);
  }
}
