#include <csignal>

#include "support/catch.hpp"
#include "system/support/jack.hpp"
#include "system/support/probe.hpp"
#include "system/support/rig.hpp"

using namespace reedbar::test;

namespace {

// Each reed is detuned by up to 3 cents.
void check_pitch(Probe& probe, double hz) {
  REQUIRE(probe.sounds());
  const Audio audio = probe.record(0.3);
  CHECK(db(peak(audio)) < 0);
  CHECK_THAT(frequency_near(audio, hz, probe.sample_rate()), WithinRel(hz, 0.002));
  CHECK(amplitude_at(audio, hz, probe.sample_rate()) > 0.1 * peak(audio));
}

}  // namespace

TEST_CASE("The server connects itself, and plays from JACK MIDI and from OSC") {
  const Jack jack;
  Rig rig(jack.name());
  rig.start({"--set", "trem_depth=0"});
  Probe probe(jack.name());
  probe.wait_until_plugged_in();
  CHECK(jack.connected("reedbar:out_l", "system:playback_1"));
  CHECK(jack.connected("reedbar:out_r", "system:playback_2"));
  CHECK(jack.connected(probe.keyboard(), "reedbar:midi_in"));
  CHECK(db(peak(probe.record(0.1))) < -100);

  probe.note_on(69);
  check_pitch(probe, 440);
  CHECK(eventually([&] { return rig.osc().status().reeds == 1; }));
  probe.note_off(69);
  CHECK(probe.falls_silent(10));

  rig.oscsend("/note_on", {"ff", "56.7", "100"});  // A float key is rounded.
  check_pitch(probe, 220);
  CHECK(rig.osc().status().peak_db > -40);
  rig.oscsend("/param/volume", {"f", "0"});
  CHECK(probe.falls_silent(10));
  CHECK(rig.osc().status().keys_down == 1);
  rig.oscsend("/param/volume", {"f", "0.63"});
  CHECK(probe.sounds());
  rig.oscsend("/panic");
  CHECK(eventually([&] { return rig.osc().status().reeds == 0; }, 5));
  CHECK(probe.falls_silent(5));

  rig.state().write("scales/sixths.scl", "Two semitones a key\n1\n200.0\n");
  rig.oscsend("/scale/load", {"s", "sixths"});
  rig.oscsend("/midi", {"m", "00903e64"});
  check_pitch(probe, 329.63);
  CHECK(rig.stop() == 0);
}

TEST_CASE("A keyboard that vanishes leaves no key or pedal down, and is connected again under its new name") {
  const Jack jack;
  Rig rig(jack.name());
  rig.start({"--set", "decay=2"});
  Probe other(jack.name(), "other");
  rig.osc().send("/subscribe");
  {
    Probe keyboard(jack.name(), "keys-20");
    keyboard.wait_until_plugged_in();
    REQUIRE(rig.osc().hears("/keyboards", {"other:keys", "keys-20:keys"}));
    keyboard.control(64, 127);
    keyboard.note_on(36);
    keyboard.note_off(36);
    keyboard.note_on(40);
    REQUIRE(eventually([&] { return rig.osc().status().reeds == 2; }));
  }
  CHECK(other.falls_silent(10));
  CHECK(rig.osc().status().keys_down == 0);
  CHECK(rig.osc().hears("/keyboards", {"other:keys"}));

  // By JACK's clock, which a busy machine slows along with everything else.
  Probe returned(jack.name(), "keys-24");
  returned.wait_until_plugged_in();
  CHECK(returned.take_audio().size() / returned.sample_rate() < 2);
  returned.note_on(40);
  CHECK(returned.sounds());
  returned.note_off(40);
  CHECK(returned.falls_silent(10));  // The old pedal is up.
}

TEST_CASE("A keyboard changes programs and teaches controllers while its notes and pedal carry on") {
  const Jack jack;
  Rig rig(jack.name());
  rig.state().write("config/reedbar/config.toml", "[controllers]\npreset_next = 80\n");
  rig.start();
  Probe probe(jack.name());
  probe.wait_until_plugged_in();
  OscClient& osc = rig.osc();
  osc.send("/subscribe");
  osc.send("/setlist/set", {"Studio Tremolo", "Clean DI"});
  REQUIRE(osc.hears("/setlist/current", {"Studio Tremolo", "Clean DI"}));

  probe.control(64, 127);
  probe.note_on(36);
  probe.note_off(36);
  probe.note_on(43);
  probe.send({0xc0, 0});
  CHECK(osc.hears("/preset/current", {"Studio Tremolo", 0, 0}));
  probe.control(80, 127);
  CHECK(osc.hears("/preset/current", {"Clean DI", 1, 0}));

  osc.send("/learn", {"reverb_mix"});
  REQUIRE(osc.hears("/learning", {"reverb_mix"}));
  probe.send({0xfe});
  probe.send({0xf8});
  probe.control(64, 126);
  probe.control(21, 0);
  CHECK(osc.hears("/mappings", {"preset_next", 0, 80, "reverb_mix", 1, 21}));
  probe.control(21, 127);
  CHECK(osc.hears("/param/reverb_mix", {1.F}));

  CHECK(osc.status().reeds == 2);
  CHECK(osc.status().keys_down == 1);
  CHECK(probe.sounds());
}

TEST_CASE("A netlist is reloaded when it is saved, and a broken one leaves the last playing") {
  Jack jack;
  Rig rig(jack.name());
  const auto divider = [](const std::string& ohms) {
    return "R1 in out 10k\nR2 out 0 " + ohms + "\n.input in\n.output out\n";
  };
  rig.state().write("circuits/pad.ped", divider("0.01"));
  rig.start({"--set", "decay=2"});
  OscClient& osc = rig.osc();
  osc.send("/subscribe");
  {
    Probe probe(jack.name());
    probe.wait_until_plugged_in();
    probe.note_on(36);
    REQUIRE(probe.sounds());
    rig.oscsend("/circuit/load", {"s", "pad"});
    CHECK(probe.falls_silent(10));

    rig.state().write("circuits/pad.ped", "R1 in out 10k\nR2 out 0 lots\n.input in\n.output out\n");
    CHECK(rig.logs("pad.ped:2:"));
    probe.note_on(36);
    CHECK(db(peak(probe.record(0.2))) < -80);

    rig.state().write("circuits/pad.ped", divider("1000k"));
    CHECK(probe.sounds());
    rig.state().write("circuits/pad.ped", divider("0.01"));
    CHECK(probe.falls_silent(10));
  }

  // The next engine gets the circuit too.
  jack.stop(SIGTERM);
  jack.start(44100);
  Probe probe(jack.name());
  probe.wait_until_plugged_in();
  probe.note_on(36);
  REQUIRE(eventually([&] { return osc.status().keys_down == 1; }));
  CHECK(probe.falls_silent(10));
  rig.oscsend("/param/circuit", {"i", "0"});
  CHECK(probe.sounds());
}

TEST_CASE("A flood of OSC neither stops the audio nor loses a note-off") {
  const Jack jack;
  Rig rig(jack.name());
  rig.start({"--set", "decay=2"});
  Probe probe(jack.name());
  probe.wait_until_plugged_in();
  OscClient& osc = rig.osc();
  probe.note_on(33);
  osc.send("/note_on", {40, 100});
  REQUIRE(eventually([&] { return osc.status().keys_down == 2; }));

  // While the server is stopped the kernel's queue is sure to overflow, and key 40's release to be dropped.
  const bool overflow = GENERATE(false, true);
  if (overflow) rig.process().signal(SIGSTOP);
  for (int i = 0; i < 10000; ++i) {
    osc.send("/note_on", {48 + i % 24, 30});
    osc.send("/fader/trem_rate", {static_cast<float>(i % 100) / 100});
    osc.send("/note_off", {48 + i % 24});
  }
  osc.send("/note_off", {40});
  if (overflow) rig.process().signal(SIGCONT);

  CHECK(all_finite(probe.record(0.2)));
  CHECK(eventually([&] { return osc.status().keys_down == 1 && osc.status().reeds == 1; }));  // The keyboard's.
  CHECK(probe.sounds());
}

TEST_CASE("MIDI plays when the OSC port is taken, and the port is used once it is free") {
  const Jack jack;
  Rig rig(jack.name());
  const reedbar::server::Endpoint port{*reedbar::server::IpAddress::parse("127.0.0.1"),
                                       static_cast<std::uint16_t>(rig.osc_port())};
  std::optional<reedbar::server::UdpSocket> squatter(port);
  rig.launch();
  CHECK(rig.logs("no OSC on " + port.text() + ": Address already in use"));
  Probe probe(jack.name());
  probe.wait_until_plugged_in();
  probe.note_on(40);
  CHECK(probe.sounds());
  squatter.reset();
  CHECK(rig.osc().status().keys_down == 1);
}
