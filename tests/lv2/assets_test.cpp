#include "support/assets.hpp"

#include <lv2/atom/forge.h>
#include <lv2/time/time.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "lv2/host/circuits.hpp"
#include "lv2/host/raw_state.hpp"
#include "support/catch.hpp"

// The files other than slot A's netlist, and the host's tempo.
using namespace reedbar;
using namespace reedbar::test;

namespace {

Bytes time_position(float beats_per_minute) {
  Bytes bytes(256);
  LV2_Atom_Forge forge;
  LV2_Atom_Forge_Frame frame;
  lv2_atom_forge_init(&forge, &urid_map());
  lv2_atom_forge_set_buffer(&forge, bytes.data(), bytes.size());
  lv2_atom_forge_object(&forge, &frame, 0, urid(LV2_TIME__Position));
  lv2_atom_forge_key(&forge, urid(LV2_TIME__beatsPerMinute));
  lv2_atom_forge_float(&forge, beats_per_minute);
  bytes.resize(forge.offset);
  return bytes;
}

}  // namespace

TEST_CASE("A project carries every file, and sounds the same where none of them is") {
  const Scratch scratch;
  Instance first(piano_uri);
  first["circuit_b"] = first["circuit_c"] = first["cabinet"] = 1;
  first["model"] = model_file;
  scratch.write("files/mine.kbm", a_at_400_hz_mapping);
  const std::pair<Asset, std::string> files[] = {
      {Asset::circuit_b, scratch.write("files/b.ped", "# \"\\\n" + pad_netlist(6))},
      {Asset::circuit_c, scratch.write("files/c.ped", pad_netlist(20))},
      {Asset::cabinet, scratch.write("files/notch.wav", notch_wav())},
      {Asset::voicing, scratch.write("files/mine.toml", other_voicing())},
      {Asset::scale, scratch.write("files/mine.scl", quarter_tone_scale)},
  };
  const State empty = first.save();
  const Audio plain = first_note(first);
  Audio heard = plain;
  for (const auto& [asset, path] : files) {
    first.send(set_file(asset, path));
    CHECK(take_announced(first, asset).path == path);
    const Audio before = std::exchange(heard, first_note(first));
    CAPTURE(path);
    CHECK(difference_db(heard, before) > -40);
  }
  CHECK_THAT(frequency_near(heard, 400, rate), WithinRel(400, 0.003));

  write_state(first.save(scratch.path("session")), scratch.path("session"));
  std::filesystem::remove_all(scratch.path("files"));
  std::filesystem::rename(scratch.path("session"), scratch.path("moved"));
  Instance second(piano_uri);
  second.restore(read_state(scratch.path("moved")));
  CHECK((first_note(second) == heard));
  second.restore(empty);
  CHECK((first_note(second) == plain));
}

TEST_CASE("A project carries what its SPICE deck includes") {
  const Scratch scratch;
  scratch.write("files/parts/pad.lib", ".subckt pad a b\nR1 a b 9k\nR2 b 0 1k\n.ends\n");
  Instance first(circuit_uri);
  first["circuit"] = 1;
  first.send(set_file(Asset::circuit, scratch.write("files/pad.cir", "Pad\n.include parts/pad.lib\nX1 in out pad\n")));
  CHECK_THAT(gain_db(first), near_db(-20));

  write_state(first.save(scratch.path("session")), scratch.path("session"));
  std::filesystem::remove_all(scratch.path("files"));
  Instance second(circuit_uri);
  second["circuit"] = 1;
  second.restore(read_state(scratch.path("session")));
  CHECK_THAT(gain_db(second), near_db(-20));
}

TEST_CASE("The piano's project carries a deck's includes in each slot") {
  const Asset slot = GENERATE(Asset::circuit, Asset::circuit_b, Asset::circuit_c);
  const std::string chooser(asset_info(slot).id);
  const Scratch scratch;
  scratch.write("files/parts/pad.lib", ".subckt pad a b\nR1 a b 9k\nR2 b 0 1k\n.ends\n");
  Instance first(piano_uri), second(piano_uri);
  const Audio plain = first_note(first);
  first[chooser.c_str()] = second[chooser.c_str()] = 1;
  first.send(set_file(slot, scratch.write("files/pad.cir", "Pad\n.include parts/pad.lib\nX1 in out pad\n")));
  take_announced(first, slot);
  write_state(first.save(scratch.path("session")), scratch.path("session"));
  std::filesystem::remove_all(scratch.path("files"));
  second.restore(read_state(scratch.path("session")));
  CHECK_THAT(db(rms(between(first_note(second), 48000, 0.1)) / rms(between(plain, 48000, 0.1))), WithinAbs(-20, 0.3));
}

TEST_CASE("A keyboard mapping can be chosen apart from its scale") {
  const Scratch scratch;
  const std::string mapping = scratch.write("other.KBM", a_at_400_hz_mapping);
  const std::string scale = scratch.write("mine.scl", quarter_tone_scale);
  Instance piano(piano_uri);
  piano.send(set_file(Asset::scale, mapping));
  CHECK_THAT(take_announced(piano, Asset::scale).cause(), says("load the .scl file first"));
  piano.send(set_file(Asset::scale, scale));
  piano.send(set_file(Asset::scale, mapping));
  const Announced announced = take_announced(piano, Asset::scale);
  CHECK((announced.path == scale && announced.title() == "other.KBM"));
  piano.send(set_file(Asset::scale, scratch.write("bad.kbm", "twelve\n")));
  CHECK_THAT(take_announced(piano, Asset::scale).cause(), says("bad.kbm"));

  Instance later(piano_uri);
  later.restore(piano.save());
  CHECK_THAT(frequency_near(first_note(later), 400, rate), WithinRel(400, 0.003));
}

TEST_CASE("The tube plugin has the cabinet, which its bypass takes out too") {
  const Scratch scratch;
  Instance effect(tube_uri);
  effect["tube_drive"] = 0;
  const double without_db = gain_db(effect);
  effect["cabinet"] = 1;
  effect.send(set_file(Asset::cabinet, scratch.write("notch.wav", notch_wav())));
  CHECK(gain_db(effect) < without_db - 40);
  effect.send(set_file(Asset::cabinet, scratch.write("bad.wav", "text")));
  CHECK_THAT(take_announced(effect, Asset::cabinet).cause(), says("bad.wav: it is not a WAV file"));
  CHECK(gain_db(effect) < without_db - 40);
  effect["tube_on"] = 0;
  CHECK_THAT(gain_db(effect), near_db(0));
  CHECK(effect.latency_changes == 0);
}

TEST_CASE("A restored project's knobs wait for its circuit") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  effect.send(set_circuit_file(scratch.write("pad.ped", pad_netlist(20))));
  const State padded = effect.save();
  effect["circuit_level"] = -14;
  effect.send(set_circuit_file(scratch.write("half.ped", pad_netlist(6))));
  CHECK_THAT(gain_db(effect), near_db(-20));
  WorkQueue scheduler;
  effect.restore(padded, &scheduler);
  CHECK(db(peak(effect.process(sine(1000, 0.1, 0.2, rate))) / 0.1) < -19.5);
  scheduler.work_for(effect.lilv());
  CHECK(db(peak(effect.process(sine(1000, 0.1, 0.2, rate))) / 0.1) < -19.5);
  CHECK(take_announced(effect).title() == "Pad 20");
}

TEST_CASE("A saved circuit loads however heavy it is here, with a warning") {
  const Scratch scratch;
  const std::string path = scratch.write("heavy.ped", pad_netlist(6));
  Instance first(circuit_uri);
  first.send(set_circuit_file(path));
  Properties saved = save_raw(first);
  saved.at(urid("urn:reedbar:state:circuit")).bytes = heavy_netlist();

  Instance second(circuit_uri, {.sample_rate = 192000});
  restore_raw(second, saved);
  second.run(16);
  const Announced announced = take_announced(second);
  CHECK(!announced.fault);
  CHECK(announced.title() == "heavy");
  CHECK_THAT(second.log, says("too heavy for real time"));
}

TEST_CASE("An echo takes its time from the host's tempo") {
  Instance effect(circuit_uri);
  effect["circuit"] = 6;
  effect["circuit_2"] = 0;
  effect["circuit_3"] = 1;
  effect["circuit_sync"] = 6;  // 1/4
  for (const float tempo : {150.F, 100.F}) {
    effect.run(0, {{0, time_position(tempo)}});
    effect.play(72000);
    Audio click(36000);
    click[0] = 0.1F;
    const Audio heard = effect.process(click);
    const auto loudest = std::max_element(heard.begin() + 100, heard.end()) - heard.begin();
    CHECK_THAT(static_cast<double>(loudest) / rate, WithinAbs(60 / tempo, 1e-3));
  }
}
