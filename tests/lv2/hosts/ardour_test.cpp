#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numbers>

#include "lv2/host/circuits.hpp"
#include "lv2/hosts/ardour_session.hpp"
#include "support/assets.hpp"
#include "support/catch.hpp"

using namespace reedbar::test;
using namespace std::string_view_literals;

namespace {

// A4 at velocity 100, from 0.25 s to 1.75 s at 120 beats a minute.
constexpr auto one_note = "MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x0d\x30\x90\x45\x64\x82\x20\x80\x45\x40\0\xff\x2f\0"sv;

struct Session : ArdourSession {
  void add_note() const { add_midi(one_note, 2); }

  /// Ten seconds of 220 Hz on the track "Tape".
  void add_tone() const {
    std::vector<std::int16_t> tone(480000);
    for (std::size_t i = 0; i < tone.size(); ++i) {
      tone[i] = static_cast<std::int16_t>(3000 * std::sin(2 * std::numbers::pi * 220 * static_cast<double>(i) / 48000));
    }
    scratch.write("song/interchange/song/audiofiles/tone.wav", wav_bytes(tone));
    std::string xml = contents(folder + "/song.ardour");
    insert_after(xml, "Sources", R"(<Source id="9001" name="tone.wav" type="audio" flags="" channel="0" origin=""/>)");
    insert_after(xml, "Playlist ",
                 R"(<Region id="9002" name="tone" type="audio" start="0" length="480000" opaque="1" channels="1")"
                 R"( source-0="9001" master-source-0="9001"/>)",
                 xml.rfind("<Playlist ", xml.find(R"(name="Tape)", xml.find("<Playlists"))));
    insert_after(xml, "Locations",
                 R"(<Location id="9003" name="session" start="0" end="480000" flags="IsSessionRange"/>)");
    scratch.write("song/song.ardour", xml);
  }
};

/// The export against the same note in our own host: pitch, and the level of each of the first harmonics.
void check_same_sound(const Audio& exported, Instance& piano) {
  const Audio own = piano.play(96000, {midi(12000, {0x90, 69, 100}), midi(84000, {0x80, 69, 64})});
  REQUIRE(exported.size() == own.size());
  const AudioView heard = between(exported, 48000, 0.3, 1.3), expected = between(own, 48000, 0.3, 1.3);
  const double hz = frequency_near(expected, piano["tuning"], 48000);
  CHECK_THAT(frequency_near(heard, piano["tuning"], 48000), WithinRel(hz, 1e-4));
  CHECK(db(amplitude_at(expected, hz, 48000)) > -70);
  for (const int harmonic : {1, 2, 3}) {
    CHECK_THAT(db(amplitude_at(heard, harmonic * hz, 48000)),
               near_db(db(amplitude_at(expected, harmonic * hz, 48000))));
  }
  CHECK(db(peak(between(exported, 48000, 0, 0.24))) < -90);
}

}  // namespace

TEST_CASE_METHOD(Session, "Ardour loads a factory preset, keeps changed controls, and exports that sound", "[ardour]") {
  lua({"new", "preset=Driven Amp", "Tuning=452", "Level=-9", "Tremolo Depth=0", "Bark=0.9"});
  add_note();
  lua({"open", "Tube Treble=0.1"});

  Instance piano(piano_uri);
  piano.restore(preset_state("urn:reedbar:preset:driven-amp"));
  piano["tuning"] = 452;
  piano["level"] = -9;
  piano["trem_depth"] = 0;
  piano["bark"] = 0.9F;
  piano["tube_treble"] = 0.1F;
  check_same_sound(exported(), piano);
}

TEST_CASE_METHOD(Session, "An Ardour session keeps its circuit after the file has gone", "[ardour]") {
  const std::string netlist = scratch.write("presets/pad.lv2/pad.ped", pad_netlist(20));
  scratch.write("presets/pad.lv2/manifest.ttl", R"(
    <urn:reedbar:test:pad> a <http://lv2plug.in/ns/ext/presets#Preset> ;
      <http://lv2plug.in/ns/lv2core#appliesTo> <urn:reedbar:piano> ;
      <http://www.w3.org/2000/01/rdf-schema#label> "Pad" ;
      <http://lv2plug.in/ns/ext/state#state> [ <urn:reedbar:parameter:circuit_file> <pad.ped> ] .)");
  lua({"new", "preset=Pad", "Circuit=1", "Tremolo Depth=0"});
  add_note();

  Instance piano(piano_uri);
  piano["circuit"] = 1;
  piano["trem_depth"] = 0;
  piano.send(set_circuit_file(netlist));
  std::filesystem::remove_all(scratch.path("presets/pad.lv2"));
  lua({"open", "Level=-3"});
  piano["level"] = -3;
  check_same_sound(exported(), piano);
}

TEST_CASE_METHOD(Session, "In Ardour, bypassing an effect and bringing it back makes no click", "[ardour]") {
  const std::string uri = GENERATE(overdrive_uri, tube_uri);
  CAPTURE(uri);
  // From a file, since it is Ardour's reader that jumps when a plugin's latency changes.
  lua({"new", "switched=" + uri});
  add_tone();
  const Audio heard = exported();
  const auto part = [&](double from, double to) { return between(heard, 48000, from, to); };
  const AudioView on = part(1.2, 1.4), bypassed = part(1.7, 1.9);
  REQUIRE(db(rms(bypassed)) > -30);
  CHECK(std::abs(db(rms(on) / rms(bypassed))) > 0.1);
  CHECK(roughness(part(0.3, 9.7)) < 1.5 * std::max(roughness(on), roughness(bypassed)));
}
