#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lv2/hosts/listening.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace reedbar::test {

/// Debian puts the major version in the names of Ardour's tools.
inline std::string ardour_tool(const std::string& name) {
  for (int version = 12; version >= 7; --version) {
    std::string path = "/usr/bin/ardour" + std::to_string(version) + '-' + name;
    if (std::filesystem::exists(path)) return path;
  }
  throw std::runtime_error("Ardour is not installed");
}

inline void insert_after(std::string& xml, std::string_view element, const std::string& child, std::size_t from = 0) {
  const std::size_t start = xml.find('<' + std::string(element), from);
  const std::size_t end = xml.find("/>", start);
  REQUIRE(end != std::string::npos);
  xml.replace(end, 2, '>' + child + "</" + std::string(element.substr(0, element.find(' '))) + '>');
}

/// A session with the piano on a MIDI track. Each step is a new Ardour, so whatever carries over was saved.
struct ArdourSession {
  /// Returns what the script printed.
  std::string lua(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {ardour_tool("lua"), source_path("tests/lv2/hosts/session.lua"), folder});
    const Outcome outcome = run({arguments, environment()});
    INFO(outcome.output << outcome.errors);
    REQUIRE_THAT(outcome.output, says("session saved"));
    return outcome.output;
  }

  void write_midi(std::string_view file) const { scratch.write("song/interchange/song/midifiles/note.mid", file); }

  /// At 120 beats a minute. `lanes` is XML for the source. Ardour's Lua can make neither a MIDI region nor the
  /// session's range.
  void add_midi(std::string_view file, int seconds, const std::string& lanes = "") const {
    constexpr int ticks_per_second = 3840;
    write_midi(file);
    std::string xml = contents(folder + "/song.ardour");
    insert_after(xml, "Sources",
                 R"(<Source id="9001" name="note.mid" type="midi" flags="" origin="">)" + lanes + "</Source>");
    insert_after(xml, "Playlist ",
                 R"(<Region id="9002" name="note" type="midi" start="b0" opaque="1" source-0="9001" length="b)" +
                     std::to_string(seconds * ticks_per_second) + R"(@b0"/>)");
    insert_after(xml, "Locations",
                 R"(<Location id="9003" name="session" start="0" flags="IsSessionRange" end=")" +
                     std::to_string(seconds * 48000) + R"("/>)");
    scratch.write("song/song.ardour", xml);
  }

  /// On a busy machine, with any instrument, Ardour 7.3 may deadlock with its butler thread in start_audio_export().
  /// Only a stall at that point, before any audio, earns another try.
  Audio exported() const {
    const std::string file = scratch.path("export.wav");
    for (int tries = 0; tries < 5; ++tries) {
      std::filesystem::remove(file);
      Process ardour({{ardour_tool("export"), "-b", "float", "-o", file, folder, "song"}, environment()});
      const auto has_said = [&](const char* words) { return ardour.output().find(words) != std::string::npos; };
      const bool is_open = eventually([&] { return ardour.wait(0) || has_said("* Writing"); }, 120);
      if (is_open && !ardour.wait(20) && !has_said("* Exporting")) continue;
      const bool has_ended = ardour.wait(120).has_value();
      INFO(ardour.output() << ardour.errors());
      REQUIRE((has_ended && std::filesystem::exists(file)));
      return read_left(file);
    }
    throw std::runtime_error("Ardour never began to export");
  }

  std::vector<std::string> environment() const {
    return {"HOME=" + scratch.path("home"), "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "DISPLAY",
            "LV2_PATH=" + build_path("lv2") + ':' + scratch.path("presets") + ":/usr/lib/lv2"};
  }

  Scratch scratch;
  std::string folder = scratch.path("song");
};

}  // namespace reedbar::test
