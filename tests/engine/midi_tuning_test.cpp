#include <functional>
#include <memory>
#include <numeric>
#include <vector>

#include "engine/player.hpp"
#include "engine/tuning.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

using SysEx = std::vector<std::uint8_t>;

SysEx joined(std::initializer_list<SysEx> parts) {
  SysEx whole;
  for (const SysEx& part : parts) whole.insert(whole.end(), part.begin(), part.end());
  return whole;
}

SysEx sysex(const SysEx& body) { return joined({{0xF0}, body, {0xF7}}); }

SysEx dump(const SysEx& header, const SysEx& table) {
  const SysEx body = joined({header, SysEx(16, 'n'), table});
  return sysex(
      joined({body, {static_cast<std::uint8_t>(std::accumulate(body.begin(), body.end(), 0, std::bit_xor()))}}));
}

// A4 alone has that value.
SysEx table_with(std::size_t entries, std::size_t index, const SysEx& usual, const SysEx& value) {
  SysEx table;
  for (std::size_t i = 0; i < entries; ++i) table = joined({table, i == index ? value : usual});
  return table;
}

struct Retuning {
  const char* name;
  SysEx message;
  double pitch;  // Of key 69.
  bool real_time;
  bool all_keys = false;
};

std::vector<Retuning> retunings() {
  const SysEx keys = table_with(128, 69, {127, 127, 127}, {66, 0x20, 0x40});
  const SysEx coarse = table_with(12, 9, {64}, {64 - 31}), fine = table_with(12, 9, {64, 0}, {0x70, 0x20});
  const double key_pitch = 66 + (0x20 * 128 + 0x40) / 16384., fine_pitch = 69 + (0x30 * 128 + 0x20) / 8192.;
  return {{"bulk dump", dump({0x7E, 0, 8, 1, 0}, keys), key_pitch, false},
          {"bulk dump with a bank", dump({0x7E, 0x7F, 8, 4, 1, 2}, keys), key_pitch, false},
          {"1-byte octave dump", dump({0x7E, 0x7F, 8, 5, 0, 0}, coarse), 68.69, false},
          {"2-byte octave dump", dump({0x7E, 0x7F, 8, 6, 0, 0}, fine), fine_pitch, false},
          {"single notes", sysex({0x7F, 0x7F, 8, 2, 0, 2, 30, 31, 0, 0, 69, 66, 0x20, 0x40}), key_pitch, true},
          {"with a bank", sysex({0x7F, 0x7F, 8, 7, 0, 0, 1, 69, 66, 0x20, 0x40}), key_pitch, true},
          {"with a bank, later", sysex({0x7E, 0x7F, 8, 7, 0, 0, 1, 69, 66, 0x20, 0x40}), key_pitch, false},
          {"1-byte octave", sysex(joined({{0x7F, 0x7F, 8, 8, 0, 0, 1}, coarse})), 68.69, true},
          {"1-byte octave, later", sysex(joined({{0x7E, 0x7F, 8, 8, 3, 127, 127}, coarse})), 68.69, false},
          {"2-byte octave", sysex(joined({{0x7F, 0x7F, 8, 9, 3, 127, 127}, fine})), fine_pitch, true},
          {"2-byte octave, later", sysex(joined({{0x7E, 0x7F, 8, 9, 0, 0, 1}, fine})), fine_pitch, false},
          {"GS scale", sysex({0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x49, 0x21, 0x45}), 68.69, true},
          {"master fine", sysex({0x7F, 0x7F, 4, 3, 0x20, 0x70}), fine_pitch, true, true},
          {"master coarse", sysex({0x7F, 0x7F, 4, 4, 0, 64 - 5}), 64, true, true}};
}

struct Tuner : Player {
  Tuner() : Player({"trem_depth=0", "noise=0", "decay=2"}) {}

  Tuner& take(const SysEx& message) {
    engine.midi(message);
    return *this;
  }

  /// Of a fresh note.
  double cents(int channel, int key, double pitch) {
    engine.panic();
    return cents_off(note(channel, key).wait(0.02).listen(0.12), key, pitch);
  }
};

}  // namespace

TEST_CASE("Each tuning message retunes within half a cent: ringing notes too if it is a real-time one", "[long]") {
  for (const Retuning& retuning : retunings()) {
    CAPTURE(retuning.name);
    Tuner tuner;
    tuner.note(1, 69).wait(0.02);
    CHECK_THAT(cents_off(tuner.take(retuning.message).settled(), 69, retuning.real_time ? retuning.pitch : 69),
               WithinAbs(0, 0.1));
    CHECK_THAT(tuner.cents(1, 69, retuning.pitch), WithinAbs(0, 0.1));
    CHECK_THAT(tuner.cents(1, 74, retuning.all_keys ? retuning.pitch + 5 : 74), WithinAbs(0, 0.1));
  }
}

TEST_CASE("An octave tuning acts on every octave, of the channels that it names") {
  Tuner tuner;
  tuner.take(sysex(joined({{0x7F, 0x7F, 8, 8, 2, 1, 2}, SysEx(12, 64 + 40)})));
  for (const int channel : {2, 8, 16}) {
    CHECK_THAT(tuner.cents(channel, 58 + channel, 58.4 + channel), WithinAbs(0, 0.1));
  }
  for (const int channel : {1, 9, 15}) CHECK_THAT(tuner.cents(channel, 69, 69), WithinAbs(0, 0.1));
}

TEST_CASE("Registered parameters 1 and 2 tune their own channel, on top of the master tuning and the bend") {
  Tuner tuner;
  tuner.registered(2, 1, 0x50).control(2, 38, 0x40).registered(2, 2, 64 + 3).control(2, 96, 0);
  const double pitch = 69 + 4 + (0x10 * 128 + 0x40) / 8192.;
  CHECK_THAT(tuner.cents(1, 69, 69), WithinAbs(0, 0.1));
  CHECK_THAT(tuner.cents(2, 69, pitch), WithinAbs(0, 0.1));
  tuner.control(2, 99, 1).control(2, 6, 0).control(2, 121, 0).bend(2, -1);  // An NRPN's data is not theirs.
  CHECK_THAT(cents_off(tuner.take(sysex({0x7F, 0x7F, 4, 4, 0, 65})).settled(), 69, pitch - 1), WithinAbs(0, 0.1));
}

TEST_CASE("A GM, GS or XG reset returns to the user's own tuning") {
  const SysEx reset = GENERATE(SysEx{0x7E, 0x7F, 9, 1}, SysEx{0x7E, 0x7F, 9, 3}, SysEx{0x43, 0x10, 0x4C, 0, 0, 0x7E, 0},
                               SysEx{0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41});
  Tuning own = Tuning::equal_temperament();
  own.hz[69] = dsp::hz_from_key(71.5);
  Tuner tuner;
  tuner.set("tuning=415").engine.load({.tuning = std::make_shared<const Tuning>(own)});
  for (const Retuning& retuning : retunings()) tuner.take(retuning.message);
  tuner.registered(1, 1, 0).registered(1, 2, 70).note(1, 69).bend(1, 0.5).wait(0.02);
  CHECK_THAT(cents_off(tuner.take(sysex(reset)).settled(), 69, 71.5 + 12 * std::log2(415. / 440)), WithinAbs(0, 0.1));
}

TEST_CASE("Malformed SysEx changes nothing") {
  Tuner tuner;
  tuner.note(1, 69).wait(0.01);
  for (const Retuning& retuning : retunings()) {
    const SysEx& whole = retuning.message;
    const SysEx body(whole.begin() + 1, whole.end() - 1);
    for (auto end = whole.begin(); end != whole.end(); ++end) tuner.take(SysEx(whole.begin(), end));
    for (auto end = body.begin(); end != body.end(); ++end) tuner.take(sysex(SysEx(body.begin(), end)));
    tuner.take(sysex(joined({body, {1}})));
    for (std::size_t i = 0; i < body.size(); ++i) {
      SysEx damaged = body;
      damaged[i] |= 0x80;
      tuner.take(sysex(damaged));
    }
  }
  SysEx wrong_checksum = retunings()[1].message;
  wrong_checksum[10] ^= 1;
  CHECK(tuner.take(wrong_checksum).note(1, 69).listen(0.05) == Tuner().note(1, 69).wait(0.01).note(1, 69).listen(0.05));
}
