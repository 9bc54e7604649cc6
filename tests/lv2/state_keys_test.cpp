#include <lv2/atom/atom.h>

#include <random>
#include <string>

#include "lv2/host/circuits.hpp"
#include "lv2/host/raw_state.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

// What hosts do to a state's keys and values.
using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("Every key is written even when it is empty, so none is left over in a host that keeps old ones") {
  const Scratch scratch;
  Instance piano(piano_uri);
  const Properties empty = save_raw(piano);
  piano["midi_programs"] = 1;
  piano.send(midi(0, {0xC0, 10}).atom);
  piano.send(set_file(Asset::circuit, scratch.write("pad.ped", pad_netlist(20))));
  piano.send(set_file(Asset::circuit_b, "library:flanger"));
  const Properties full = save_raw(piano);
  Instance plain(piano_uri);
  const Properties overwritten = save_raw(plain, full);
  REQUIRE(overwritten.size() == empty.size());
  for (const auto& [key, property] : overwritten) {
    CAPTURE(uri_of(key));
    CHECK(property.bytes == empty.at(key).bytes);
  }
  piano["circuit"] = piano["circuit_b"] = plain["circuit"] = plain["circuit_b"] = 1;
  restore_raw(piano, overwritten);
  CHECK((first_note(piano) == first_note(plain)));
}

TEST_CASE("A project of release 1.0 opens, and is saved again, among the keys that a host has kept") {
  Instance effect(circuit_uri);
  Properties kept = save_raw(effect);
  kept[urid("urn:reedbar:state:netlist")] = {LV2_ATOM__String, pad_netlist(20)};
  kept[urid(circuit_file_uri)] = {LV2_ATOM__Path, "/gone/pad.ped"};
  REQUIRE(restore_raw(effect, kept) == LV2_STATE_SUCCESS);
  Instance later(circuit_uri);
  REQUIRE(restore_raw(later, save_raw(effect, kept)) == LV2_STATE_SUCCESS);
  CHECK_THAT(gain_db(later), near_db(-20));
  CHECK(take_announced(later).path == "/gone/pad.ped");
}

TEST_CASE("Paths alone are not flagged as portable") {
  const Scratch scratch;
  Instance piano(piano_uri);
  piano.send(set_circuit_file(scratch.write("pad.ped", pad_netlist(20))));
  const Properties saved = save_raw(piano);
  CHECK(saved.at(urid(circuit_file_uri)).type == LV2_ATOM__Path);
  for (const auto& [key, property] : saved) {
    CAPTURE(uri_of(key));
    CHECK((property.flags & LV2_STATE_IS_POD) != 0);
    CHECK(((property.flags & LV2_STATE_IS_PORTABLE) == 0) == (property.type == LV2_ATOM__Path));
  }
}

TEST_CASE("Any bytes in a netlist's comments survive the host's Turtle") {
  std::minstd_rand random(15);
  const std::string letters = "\"\"\\\\'&<> \tn\xB5";
  std::string netlist = "# \"\\\n" + pad_netlist(20);
  for (int line = 0; line < 200; ++line) {
    netlist += '#';
    for (auto length = random() % 8; length > 0; --length) netlist += letters[random() % letters.size()];
    netlist += '\n';
  }
  const Scratch scratch;
  Instance first(circuit_uri), second(circuit_uri);
  first.send(set_circuit_file(scratch.write("odd.ped", netlist)));
  write_state(first.save(scratch.path("session")), scratch.path("session"));
  scratch.write("odd.ped", pad_netlist(6));
  second.restore(read_state(scratch.path("session")));
  CHECK_THAT(gain_db(second), near_db(-20));
  const LV2_URID key = urid("urn:reedbar:state:circuit");
  CHECK(save_raw(second).at(key).bytes == save_raw(first).at(key).bytes);
}

TEST_CASE("A library pedal keeps its name through a saved project, and empty paths stay empty") {
  const Scratch scratch;
  Instance first(piano_uri), second(piano_uri);
  first["circuit_c"] = 1;
  const Audio plain = first_note(first);
  first.send(set_file(Asset::circuit_c, "library:flanger"));
  write_state(first.save(scratch.path()), scratch.path());
  second.restore(read_state(scratch.path()));
  const Audio heard = first_note(second);
  CHECK((heard == first_note(first) && heard != plain));
  CHECK(take_announced(second, Asset::circuit_c).path == "library:flanger");
  second.send(lv2::Protocol(urid_map()).get());
  CHECK(take_announced(second, Asset::cabinet).path == "");
  CHECK(second.log.empty());
}

TEST_CASE("A program's saved values are checked") {
  const auto state = [](const std::string& words) {
    return Properties{{urid("urn:reedbar:state:overrides"), {LV2_ATOM__String, words}}};
  };
  Instance piano(piano_uri), expected(piano_uri);
  expected["bark"] = 1;
  CHECK(restore_raw(piano, state("bark 0.5 1e300, of_a_later_release 0 1,tuning 440 415")) == LV2_STATE_SUCCESS);
  for (const char* damaged : {"bark 0.5", "bark 0.5 nan", ",", "bark 0.5 0.2 0.1"}) {
    CHECK(restore_raw(piano, state(damaged)) != LV2_STATE_SUCCESS);
  }
  CHECK((first_note(piano) == first_note(expected)));
  CHECK_THAT(take_announced(piano).cause(), says("'bark 0.5 0.2 0.1'"));
}
