#include <csignal>
#include <cstdlib>

#include "support/catch.hpp"
#include "system/support/probe.hpp"
#include "system/support/rig.hpp"

using namespace reedbar::test;

namespace {

constexpr const char* daemon_name = "pipewire-0";

// No hardware, session manager or D-Bus: a timer drives a sink that plays to nowhere. PipeWire 1.4 starts
// it only once its ports have a format.
constexpr const char* configuration = R"(
context.properties = {
  core.daemon = true, core.name = pipewire-0, support.dbus = false, mem.warn-mlock = false
  default.clock.rate = 48000, default.clock.quantum = 1024, default.clock.min-quantum = 1024
}
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert, support.* = support/libspa-support }
context.modules = [
  { name = libpipewire-module-protocol-native }
  { name = libpipewire-module-metadata }
  { name = libpipewire-module-spa-node-factory }
  { name = libpipewire-module-client-node }
  { name = libpipewire-module-access }
  { name = libpipewire-module-adapter }
  { name = libpipewire-module-link-factory }
]
context.objects = [
  { factory = adapter, args = {
      factory.name = support.null-audio-sink, node.name = card, media.class = Audio/Sink, audio.position = "FL,FR"
      priority.driver = 20000, adapter.auto-port-config = { mode = dsp, position = preserve }
      node.param.PortConfig = { direction = Input, mode = dsp, format = {
        mediaType = audio, mediaSubtype = raw, format = F32P, rate = 48000, channels = 2, position = [ FL FR ] } } } }
]
)";

void check_plays_in_tune(Probe& probe) {
  probe.wait_until_plugged_in();
  // PipeWire does not wait for a late client, so a busy machine can lose a note or tear a recording.
  CHECK(eventually([&] {
    probe.note_on(69);
    const Audio audio = probe.record(0.4);
    return db(peak(audio)) > -40 && std::abs(frequency_near(audio, 440, probe.sample_rate()) - 440) < 1;
  }));
}

}  // namespace

// Run it as: pw-jack build/tests/test-stage-rig '[pipewire]'
TEST_CASE("Under PipeWire the server plays, follows its buffer size and rate, and outlives it", "[.pipewire]") {
  const Scratch runtime;
  ::setenv("PIPEWIRE_RUNTIME_DIR", runtime.path().c_str(), 1);
  ::setenv("DISABLE_RTKIT", "1", 1);
  const Command daemon{{"pipewire", "-c", runtime.write("pipewire.conf", configuration)}};
  Rig rig(daemon_name);
  // PipeWire 1.4 does not count this sink as hardware, so it must be named.
  const std::string outputs = runtime.write("rig.toml", "[jack]\noutputs = ['card:playback_*']\n");
  rig.start({"--config", outputs, "--set", "trem_depth=0", "--set", "decay=2"});
  OscClient& osc = rig.osc();
  osc.send("/subscribe");
  const auto force = [](const std::string& key, const std::string& value) {
    return run({{"pw-metadata", "-n", "settings", "0", "clock.force-" + key, value}}).status == 0;
  };
  const auto reaches_the_card = [] {
    return run({{"pw-link", "-l", "reedbar:out_r"}}).output.find("card:playback_FR") != std::string::npos;
  };

  std::optional<Process> pipewire(daemon);
  REQUIRE(osc.hears("/audio", {"running", 48000, 1024}));
  CHECK(eventually(reaches_the_card));
  {
    Probe keyboard(daemon_name);
    check_plays_in_tune(keyboard);
    REQUIRE(force("quantum", "2048"));
    CHECK(osc.hears("/audio", {"running", 48000, 2048}));
    check_plays_in_tune(keyboard);
    CHECK(osc.status().keys_down == 1);
  }
  CHECK(eventually([&] { return osc.status().keys_down == 0; }));

  REQUIRE(force("rate", "44100"));
  CHECK(osc.hears("/audio", {"running", 44100, 2048}));
  {
    Probe keyboard(daemon_name);
    check_plays_in_tune(keyboard);
  }

  pipewire->signal(SIGKILL);
  pipewire.emplace(daemon);
  CHECK(osc.hears("/audio", {"running", 48000, 1024}));
  CHECK(eventually(reaches_the_card));
  Probe keyboard(daemon_name);
  check_plays_in_tune(keyboard);
  INFO(rig.log());
  CHECK(rig.stop() == 0);
}

TEST_CASE("With the user unit's latency, the server settles on a PipeWire graph of any rate", "[.pipewire]") {
  const int graph_rate = GENERATE(44100, 96000);
  const Scratch runtime;
  ::setenv("PIPEWIRE_RUNTIME_DIR", runtime.path().c_str(), 1);
  ::setenv("DISABLE_RTKIT", "1", 1);
  std::string graph = configuration;
  graph.replace(graph.find("48000"), 5, std::to_string(graph_rate));
  const Process pipewire({{"pipewire", "-c", runtime.write("pipewire.conf", graph)}});
  Rig rig(daemon_name);
  rig.start({"--set", "trem_depth=0", "--set", "decay=2"}, {"PIPEWIRE_LATENCY=128/48000"});
  REQUIRE(rig.logs("at " + std::to_string(graph_rate) + " Hz"));
  Probe keyboard(daemon_name);
  check_plays_in_tune(keyboard);
  keyboard.record(2);
  INFO(rig.log());
  CHECK(rig.osc().status().keys_down == 1);
  CHECK(rig.log().find("JACK has stopped") == std::string::npos);
}
