#include <lv2/atom/util.h>

#include <algorithm>
#include <cstdint>
#include <string>

#include "formats/preset.hpp"
#include "lv2/host/circuits.hpp"
#include "lv2/host/raw_state.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

// Program changes, in hosts that move their controls for a plugin and in those that do not.
using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr std::uint8_t driven_amp = 6, fuzz_lead = 10;

struct ProgrammablePiano : Instance {
  explicit ProgrammablePiano(const Setup& setup = {}) : Instance(piano_uri, setup) { (*this)["midi_programs"] = 1; }

  void program(std::uint8_t number, std::uint8_t status = 0xC0) { run(16, {midi(3, {status, number})}); }

  bool ports_hold(std::uint8_t number) {
    return std::ranges::all_of(parameters(), [&](const Parameter& row) {
      return !row.in_presets() || (*this)[std::string(row.id)] == formats::factory_presets()[number].values[row.param];
    });
  }
};

/// The preset's first note, with its values on the ports.
Audio note_of_preset(std::uint8_t number, const std::string& edit = "") {
  ParameterValues values = formats::factory_presets()[number].values;
  if (!edit.empty()) values.assign(edit);
  Instance piano(piano_uri);
  for (const Parameter& row : parameters()) piano[std::string(row.id)] = values[row.param];
  return first_note(piano);
}

Audio default_note() {
  Instance piano(piano_uri);
  return first_note(piano);
}

}  // namespace

TEST_CASE_METHOD(ProgrammablePiano,
                 "A program change plays its preset, and leaves the ports and the player's settings") {
  (*this)["tuning"] = 432;
  (*this)["reverb_mix"] = 0.9F;
  program(driven_amp);
  program(fuzz_lead);
  CHECK((first_note(*this) == note_of_preset(fuzz_lead, "tuning=432")));
  CHECK(((*this)["reverb_mix"] == 0.9F && (*this)["circuit"] == 0));
  CHECK(notifications.back() == lv2::Protocol(urid_map()).state_changed());
}

TEST_CASE_METHOD(ProgrammablePiano, "A program change on another channel, cut short or past the last does nothing") {
  (*this)["midi_channel"] = 1;
  program(fuzz_lead, 0xC1);
  program(static_cast<std::uint8_t>(formats::factory_presets().size()));
  run(16, {midi(0, {0xC0}), midi(0, {})});
  CHECK((first_note(*this) == default_note()));
  program(fuzz_lead);
  CHECK((first_note(*this) == note_of_preset(fuzz_lead)));
}

TEST_CASE("A program change falls on its frame for any split, and held notes carry on") {
  const auto heard = [](std::uint32_t block, bool grants) {
    ProgrammablePiano piano({.grants_port_requests = grants});
    return piano.play(14400, {midi(0, {0x90, 57, 100}), midi(3001, {0xC0, driven_amp})}, {block});
  };
  const Audio whole = heard(8192, false);
  CHECK((heard(17, false) == whole && heard(256, true) == whole));
  CHECK(db(rms(between(whole, rate, 0.25))) > -45);
}

TEST_CASE_METHOD(ProgrammablePiano, "After a program change a port that moves is heard, and a host's preset is whole") {
  program(fuzz_lead);
  (*this)["circuit"] = 2;
  CHECK((first_note(*this) == note_of_preset(fuzz_lead, "circuit=2")));
  (*this)["circuit"] = 0;
  CHECK((first_note(*this) == note_of_preset(fuzz_lead, "circuit=0")));
  restore(preset_state("urn:reedbar:preset:clean-di"));
  CHECK((first_note(*this) == note_of_preset(0)));
}

TEST_CASE_METHOD(ProgrammablePiano, "A project saved after a program change sounds as it did") {
  (*this)["level"] = -7.123456F;
  (*this)["bark"] = 0.0123456789F;  // The host's text rounds this.
  program(fuzz_lead);
  const Audio heard = note_of_preset(fuzz_lead);
  const Scratch scratch;
  write_state(save(scratch.path()), scratch.path());

  Instance reopened(piano_uri), again(piano_uri);
  reopened.restore(read_state(scratch.path()));
  again.restore(reopened.save());  // Before it has run at all.
  CHECK((first_note(reopened) == heard && first_note(again) == heard));
  REQUIRE(reopened.set_sample_rate(LV2_ATOM__Float, 44100.F) + reopened.set_sample_rate(LV2_ATOM__Float, 48000.F) == 0);
  CHECK((first_note(reopened) == heard));
}

TEST_CASE_METHOD(ProgrammablePiano, "A saved program waits for its ports, but not for ever") {
  (*this)["reverb_mix"] = 0.9F;
  program(fuzz_lead);
  const bool is_late = GENERATE(false, true);
  Instance reopened(piano_uri);
  restore_raw(reopened, save_raw(*this));
  reopened.play(is_late ? 120000 : 1000);
  reopened["reverb_mix"] = 0.9F;
  CHECK((first_note(reopened) == note_of_preset(fuzz_lead, is_late ? "reverb_mix=0.9" : "")));
}

TEST_CASE("A host that grants port requests has every program on its controls, and nothing else to save") {
  ProgrammablePiano piano({.grants_port_requests = true});
  for (std::uint8_t number = 0; number < formats::factory_presets().size(); ++number) {
    piano.program(number);
    CHECK(piano.ports_hold(number));
  }
  piano.run(16);
  CHECK(save_raw(piano).at(urid("urn:reedbar:state:overrides")).bytes == std::string(1, '\0'));
}

TEST_CASE_METHOD(ProgrammablePiano, "Ardour's messages all go out, however little room a block has") {
  notify_capacity = 256;
  program(fuzz_lead);
  play(64 * 16, {}, {16});
  for (const Bytes& message : notifications) {
    const auto* object = reinterpret_cast<const LV2_Atom_Object*>(message.data());
    if (object->body.otype != urid("http://ardour.org/lv2/automate#finalize")) continue;
    const LV2_Atom *port = nullptr, *value = nullptr;
    lv2_atom_object_get(object, urid("http://ardour.org/lv2/automate#parameter"), &port,
                        urid("http://ardour.org/lv2/automate#value"), &value, 0);
    REQUIRE((port != nullptr && value != nullptr));
    (*this)[symbol_of(reinterpret_cast<const LV2_Atom_Int*>(port)->body)] =
        reinterpret_cast<const LV2_Atom_Float*>(value)->body;
  }
  CHECK(ports_hold(fuzz_lead));
}

TEST_CASE_METHOD(ProgrammablePiano, "The programs interface lists the presets, and writes the ports if it is allowed") {
  const auto& programs = *extension<lv2::ProgramsInterface>("http://kxstudio.sf.net/ns/lv2ext/programs#Interface");
  LV2_Handle handle = lilv_instance_get_handle(lilv());
  CHECK(programs.entry(handle, fuzz_lead)->name == std::string("Fuzz Lead"));
  CHECK(programs.entry(handle, fuzz_lead)->number == fuzz_lead);
  CHECK(programs.entry(handle, formats::factory_presets().size()) == nullptr);

  program(fuzz_lead);
  programs.select(handle, 0, driven_amp);
  programs.select(handle, 87, fuzz_lead);
  programs.select(handle, 0, 127);
  (*this)["midi_programs"] = 0;
  programs.select(handle, 0, 0);
  CHECK(ports_hold(driven_amp));
  CHECK((first_note(*this) == note_of_preset(driven_amp)));
}
