#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "files/audio_file.hpp"
#include "files/midi_bytes.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

inline Audio left_side(const std::string& path) {
  files::AudioReader reader(path);
  Audio both(2 * reader.frames()), left(reader.frames());
  reader.read(both);
  for (std::size_t i = 0; i < left.size(); ++i) left[i] = both[2 * i];
  return left;
}

/// A folder in which to run `render`.
struct Studio {
  // A4 from 0.5 s to 1 s.
  Scratch folder;
  std::string song = folder.write("song.mid", midi_header(0, 1) + midi_track({96, 0x90, 69, 80, 96, 69, 0}));
  std::string output = folder.path("out.wav");

  Outcome render(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"render", song, output});
    return run_reedbar(arguments);
  }

  Audio heard(const std::vector<std::string>& arguments) const {
    const Outcome outcome = render(arguments);
    REQUIRE(outcome.errors.empty());
    REQUIRE(outcome.status == 0);
    return left_side(output);
  }

  auto file_count() const { return std::distance(std::filesystem::directory_iterator(folder.path()), {}); }
};

}  // namespace reedbar::test
