// One region with a scene for each kind of message, since each start of Ardour is slow.

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "formats/preset.hpp"
#include "lv2/host/instance.hpp"
#include "lv2/hosts/ardour_session.hpp"
#include "text/numbers.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr int ticks_per_scene = 384;  // 96 to the beat, and two seconds.
constexpr std::uint8_t a4 = 69, e5 = 76, fuzz_lead = 10;

/// One track of a standard MIDI file.
class Track {
 public:
  void add(int tick, const Bytes& message) {
    bytes_ += quantity(tick - last_tick_) + static_cast<char>(message[0]);
    if (message[0] == 0xF0) bytes_ += quantity(message.size() - 1);
    bytes_.append(message.begin() + 1, message.end());
    last_tick_ = tick;
  }

  std::string file() const {
    const std::string chunk = bytes_ + std::string("\0\xff\x2f\0", 4);
    return std::string("MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0", 20) + static_cast<char>(chunk.size() >> 8) +
           static_cast<char>(chunk.size()) + chunk;
  }

 private:
  static std::string quantity(std::size_t number) {
    return (number > 127 ? std::string(1, static_cast<char>(0x80 | number >> 7)) : "") +
           static_cast<char>(number & 127);
  }

  std::string bytes_;
  int last_tick_ = 0;
};

/// In each scene the messages come a tick apart, since Ardour sorts those of one tick by controller number. Then its
/// keys are held from 0.5 s to 1.5 s.
struct Song {
  struct Key {
    std::uint8_t channel, number;
  };

  /// Returns the scene's number.
  int scene(std::initializer_list<std::vector<Bytes>> messages, const std::vector<Key>& keys = {{0, a4}}) {
    const int start = scenes * ticks_per_scene;
    int tick = start;
    for (const auto& group : messages) {
      for (const Bytes& message : group) track.add(++tick, message);
    }
    for (const Key& key : keys) track.add(start + 96, {static_cast<std::uint8_t>(0x90 | key.channel), key.number, 100});
    for (const Key& key : keys) track.add(start + 288, {static_cast<std::uint8_t>(0x80 | key.channel), key.number, 64});
    return scenes++;
  }

  Track track;
  int scenes = 0;
};

/// Ardour otherwise plays a slope from each value of these to the next, even for an RPN's data.
std::string discrete_lanes() {
  std::string xml;
  for (const char* lane : {"midicc-0-6", "midicc-0-7", "midicc-0-10", "midicc-1-10", "midicc-1-11",
                           "midi-pitch-bender-1", "midi-pitch-bender-2"}) {
    xml += R"(<InterpolationStyle style="Discrete" parameter=")" + std::string(lane) + R"("/>)";
  }
  return xml;
}

std::vector<Bytes> cc(std::uint8_t status, std::uint8_t number, std::uint8_t value) {
  return {{status, number, value}};
}
std::vector<Bytes> bend(std::uint8_t status, std::uint8_t high_bits) { return {{status, 0, high_bits}}; }

std::vector<Bytes> rpn(std::uint8_t number, std::uint8_t value) {
  return {{0xB0, 101, 0}, {0xB0, 100, number}, {0xB0, 6, value}};
}

std::vector<Bytes> sysex(Bytes body) {
  body.insert(body.begin(), 0xF0);
  body.push_back(0xF7);
  return {body};
}

/// 408 bytes, which put every key a quarter of a semitone up.
std::vector<Bytes> bulk_dump() {
  Bytes body{0x7E, 0x7F, 8, 1, 0};
  body.insert(body.end(), 16, ' ');
  for (std::uint8_t key = 0; key < 128; ++key) body.insert(body.end(), {key, 32, 0});
  std::uint8_t checksum = 0;
  for (const std::uint8_t byte : body) checksum ^= byte;
  body.push_back(checksum);
  return sysex(body);
}

AudioView during(const Audio& audio, int scene) { return between(audio, rate, 2 * scene + 0.7, 2 * scene + 1.45); }

double pitch_hz(AudioView audio, int key, double cents) {
  const double hz = frequency_near(audio, 440 * std::exp2((key - a4 + cents / 100) / 12), rate);
  REQUIRE(db(amplitude_at(audio, hz, rate)) > -45);
  return hz;
}

}  // namespace

TEST_CASE_METHOD(ArdourSession, "Ardour plays channels, volume, tunings, MPE and programs", "[ardour]") {
  const std::vector<Song::Key> two_channels{{0, a4}, {1, e5}};
  Song song;
  const int plain = song.scene({}, two_channels);
  const int bent = song.scene({bend(0xE1, 96)}, two_channels);
  const int muted = song.scene({bend(0xE1, 64), cc(0xB1, 11, 0)}, two_channels);
  const int quieter = song.scene({cc(0xB1, 11, 127), cc(0xB0, 7, 64)});
  const int panned = song.scene({cc(0xB0, 7, 127), cc(0xB0, 10, 127), cc(0xB1, 10, 127)});
  const int fine = song.scene({cc(0xB0, 10, 64), cc(0xB1, 10, 64), rpn(1, 96)});
  const int coarse = song.scene({rpn(1, 64), rpn(2, 67)});
  const int reset = song.scene({sysex({0x7E, 0x7F, 9, 1})});
  const int mpe = song.scene({rpn(6, 15), bend(0xE2, 68)}, {{1, a4}, {2, e5}});
  const int program = song.scene({rpn(6, 0), {{0xC0, fuzz_lead}}});

  lua({"new", "MIDI Volume=1", "MIDI Programs=1"});
  add_midi(song.track.file(), 2 * song.scenes, discrete_lanes());
  const Audio heard = exported();

  const auto hz = [&](int scene, int key, double cents) { return pitch_hz(during(heard, scene), key, cents); };
  const auto check_pitch = [&](int scene, int key, double cents) {
    CAPTURE(scene, key);
    CHECK_THAT(1200 * std::log2(hz(scene, key, cents) / hz(plain, key, 0)), WithinAbs(cents, 0.5));
  };
  const auto change_db = [&](int scene, int key) {
    const double at = hz(plain, key, 0);
    return db(amplitude_at(during(heard, scene), at, rate) / amplitude_at(during(heard, plain), at, rate));
  };
  check_pitch(bent, a4, 0);
  check_pitch(bent, e5, 100);
  CHECK_THAT(change_db(muted, a4), WithinAbs(0, 1));
  CHECK(change_db(muted, e5) < -60);
  CHECK_THAT(change_db(quieter, a4), WithinAbs(40 * std::log10(64.0 / 127), 1));  // General MIDI's law.
  CHECK(change_db(panned, a4) < -60);
  check_pitch(fine, a4, 50);
  check_pitch(coarse, a4, 300);
  check_pitch(reset, a4, 0);
  check_pitch(mpe, a4, 0);
  check_pitch(mpe, e5, 300);

  Instance fuzzy(piano_uri);
  fuzzy.restore(preset_state("urn:reedbar:preset:fuzz-lead"));
  const Audio own = fuzzy.play(96000, {midi(24000, {0x90, a4, 100})});
  const auto harmonic_db = [&](AudioView audio, int number) {
    return db(amplitude_at(audio, number * hz(plain, a4, 0), rate));
  };
  REQUIRE(std::abs(harmonic_db(during(own, 0), 3) - harmonic_db(during(heard, plain), 3)) > 2);
  for (const int number : {1, 2, 3}) {
    CHECK_THAT(harmonic_db(during(heard, program), number), WithinAbs(harmonic_db(during(own, 0), number), 0.5));
  }

  // Ardour 7 and 8 play only the last SysEx of a track: in their RTMidiBuffer each overwrites the end of the one
  // before.
  const std::pair<std::vector<Bytes>, double> tunings[] = {
      {bulk_dump(), 25},
      {sysex({0x7F, 0x7F, 8, 2, 0, 1, a4, a4, 96, 0}), 75},
      {sysex({0x7E, 0x7F, 8, 8, 3, 127, 127, 64, 64, 64, 64, 64, 64, 64, 64, 64, 34, 64, 64}), -30},
      {sysex({0x7F, 0x7F, 4, 3, 0, 32}), -50},
  };
  for (const auto& [message, cents] : tunings) {
    Song tuned;
    tuned.scene({message});
    write_midi(tuned.track.file());
    CHECK_THAT(1200 * std::log2(pitch_hz(during(exported(), 0), a4, cents) / hz(plain, a4, 0)), WithinAbs(cents, 0.5));
  }
  write_midi(song.track.file());

  // Played live, the program moves Ardour's own controls, and so is in the saved session.
  const std::string controls = lua({"open", "roll=" + std::to_string(2 * program - 1)});
  for (const Parameter& row : parameters()) {
    if (!row.in_presets()) continue;
    const float value = formats::factory_presets()[fuzz_lead].values[row.param];
    CHECK_THAT(controls, says("control " + std::string(row.name) + '=' + text::fixed(value, 4)));
  }
  CHECK_THAT(contents(folder + "/song.ardour"), says(R"(<Port symbol="circuit" value="3"/>)"));
}
