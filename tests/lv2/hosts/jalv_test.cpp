#include <cmath>
#include <csignal>
#include <numeric>
#include <optional>

#include "lv2/host/circuits.hpp"
#include "lv2/hosts/listening.hpp"
#include "lv2/hosts/screen.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "system/support/jack.hpp"
#include "window/keyboard.hpp"
#include "window/layout.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

/// jalv on a real jackd. JACK's own tools play the piano a repeated A4, or an effect a steady sine.
struct Jalv {
  ~Jalv() {
    for (auto* client : {&source, &host}) {
      if (!*client) continue;
      (*client)->signal(SIGINT);
      (*client)->wait(5);
    }
  }

  void start(std::vector<std::string> command) {
    const bool piano = command.back() == piano_uri;
    const std::vector environment{jack.environment(),
                                  screen.environment(),
                                  "HOME=" + scratch.path("home"),
                                  std::string("GSETTINGS_BACKEND=memory"),
                                  "LV2_PATH=" + build_path("lv2") + ":/usr/lib/lv2",
                                  std::string("NO_AT_BRIDGE=1"),
                                  std::string("JACK_NO_START_SERVER=1")};
    host.emplace(Command{command, environment});
    source.emplace(piano ? Command{{"jack_midiseq", "source", "24000", "0", "69", "23000"}, environment}
                         : Command{{"jack_metro", "-n", "source", "-f", "1000", "-A", "0.1", "-D", "450", "-b", "120"},
                                   environment});
    output = piano ? "plugin:out_l" : "plugin:out";
    const bool connected = eventually(
        [&] {
          return jack.tool({"jack_connect", piano ? "source:out" : "source:120_bpm",
                            piano ? "plugin:control" : "plugin:in"})
                     .status == 0;
        },
        60);
    INFO(host->output() << host->errors() << source->errors());
    REQUIRE(connected);
  }

  /// Records a second at a time until one passes. On a busy machine jack_rec may stall, which costs only that try.
  bool hears(const std::function<bool(const Audio&)>& passes) const {
    const std::string file = scratch.path("heard.wav");
    const Command record{{"jack_rec", "-f", file, "-d", "1", "-b", "32", "-B", "65536", output},
                         {jack.environment(), "JACK_NO_START_SERVER=1"}};
    if (eventually([&] { return Process(record).wait(15) == 0 && passes(read_left(file)); }, 60)) return true;
    UNSCOPED_INFO(jack.tool({"jack_lsp", "--connections"}).output << host->errors() << source->errors());
    return false;
  }

  bool pitch_becomes(double hz) const {
    return hears([&](const Audio& heard) {
      return db(peak(heard)) > -50 && std::abs(frequency_near(heard, hz, 48000) - hz) < 2;
    });
  }

  /// The source peaks at −20 dBFS.
  bool gain_becomes(double gain_db) const {
    return hears([&](const Audio& heard) { return std::abs(db(peak(heard)) + 20 - gain_db) < 0.3; });
  }

  Scratch scratch;
  Jack jack;
  VirtualScreen screen;
  std::optional<Process> host, source;
  std::string output;
};

lv2::window::Point centre_of(const std::string& uri, Param param) {
  return lv2::window::Layout(*lv2::find_plugin(uri)).control_of(param)->body.centre();
}

/// A second of what jack_midiseq plays above, once it has settled.
Audio repeated_note(Instance& piano) {
  piano.play(24000, {midi(0, {0x90, 69, 64}), midi(23000, {0x80, 69, 64})});
  return piano.play(48000, {midi(0, {0x90, 69, 64}), midi(23000, {0x80, 69, 64}), midi(24000, {0x90, 69, 64}),
                            midi(47000, {0x80, 69, 64})});
}

/// In level and in treble, wherever in the loop each recording starts.
bool sound_alike(const Audio& a, const Audio& b) {
  const auto treble = [](Audio audio) {
    std::adjacent_difference(audio.begin(), audio.end(), audio.begin());
    return audio;
  };
  return std::abs(db(rms(a)) - db(rms(b))) < 0.5 && std::abs(db(rms(treble(a))) - db(rms(treble(b)))) < 0.5;
}

}  // namespace

TEST_CASE_METHOD(Jalv, "A drag in the window in jalv retunes the piano", "[jalv]") {
  // jalv.gtk3 embeds the window; the console's jalv shows it through the show and idle interfaces.
  const bool embedded = GENERATE(true, false);
  start(embedded ? std::vector<std::string>{"jalv.gtk3", "--jack-name", "plugin", piano_uri}
                 : std::vector<std::string>{"jalv", "-s", "-n", "plugin", piano_uri});
  REQUIRE(pitch_becomes(440));
  screen.drag(screen.window("Reedbar Piano"), centre_of(piano_uri, Param::tuning), 150);
  CHECK(pitch_becomes(466));
}

TEST_CASE_METHOD(Jalv, "In jalv the window takes a typed value, a preset and a click on its keyboard", "[jalv]") {
  start({"jalv.gtk3", "--jack-name", "plugin", piano_uri});
  const lv2::window::Layout layout(*lv2::find_plugin(piano_uri));
  const std::string window = screen.window("Reedbar Piano");
  screen.click(window, layout.control_of(Param::tuning)->reading_area().centre());
  REQUIRE(eventually([&] { return screen.xdotool({"getwindowfocus", "-f"}) == window; }));
  screen.xdotool({"key", "4", "3", "0", "Return"});
  CHECK(pitch_becomes(430));

  Instance last(piano_uri);
  last["tuning"] = 430;
  const Audio plain = repeated_note(last);
  last.restore(preset_state("urn:reedbar:preset:fuzz-lead"));
  const Audio expected = repeated_note(last);
  REQUIRE(!sound_alike(plain, expected));
  const auto next = std::ranges::find(layout.controls, lv2::window::Shape::next_button, &lv2::window::Control::shape);
  screen.point(window, next->body.centre());
  screen.xdotool({"click", "--repeat", "11", "1"});
  CHECK(hears([&](const Audio& heard) { return sound_alike(heard, expected); }));

  const lv2::window::Rect middle_c = lv2::window::key_area(layout.keyboard, 60);
  CHECK(hears([&](const Audio& heard) {
    screen.point(window, {middle_c.centre().x, middle_c.bottom() - 4});
    screen.xdotool({"mouseup", "1", "mousedown", "1"});
    return db(amplitude_at(heard, 430 * std::exp2(-9.0 / 12), 48000)) > -50;
  }));
}

TEST_CASE_METHOD(Jalv, "jalv plays a factory preset", "[jalv]") {
  Instance plain(piano_uri), fuzzy(piano_uri);
  fuzzy.restore(preset_state("urn:reedbar:preset:fuzz-lead"));
  const Audio expected = repeated_note(fuzzy);
  REQUIRE(!sound_alike(repeated_note(plain), expected));
  // From a copy, since `jalv.gtk3 --preset` of 1.6.8 reads the preset's label after it has freed it.
  write_state(fuzzy.save(scratch.path("preset")), scratch.path("preset"));
  start({"jalv.gtk3", "--jack-name", "plugin", "--load", scratch.path("preset"), piano_uri});
  CHECK(hears([&](const Audio& heard) { return sound_alike(heard, expected); }));
}

TEST_CASE_METHOD(Jalv, "jalv restores a saved circuit, and loads another through its file chooser", "[jalv]") {
  Instance effect(circuit_uri);
  effect.send(set_circuit_file(scratch.write("first.ped", pad_netlist(20))));
  write_state(effect.save(scratch.path("saved")), scratch.path("saved"));
  start({"jalv.gtk3", "--jack-name", "plugin", "--load", scratch.path("saved"), circuit_uri});
  REQUIRE(gain_becomes(-20));

  const lv2::window::Layout layout(*lv2::find_plugin(circuit_uri));
  const auto load = std::ranges::find(layout.controls, lv2::window::Shape::load_button, &lv2::window::Control::shape);
  scratch.write("home/second.ped", pad_netlist(6));
  screen.click(screen.window("Reedbar Circuit"), load->body.centre());
  const std::string chooser = screen.window("Choose file");
  CHECK(eventually([&] {
    // GTK drops letters of a typed path, so this takes the only file in the home folder.
    screen.xdotool({"windowfocus", chooser, "key", "--delay", "600", "alt+Home", "Down", "Return"});
    return screen.xdotool({"search", "--onlyvisible", "--name", "Choose file"}).empty();
  }));
  CHECK(gain_becomes(-6));
}
