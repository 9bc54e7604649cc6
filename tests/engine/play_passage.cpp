// Plays a fixed passage, so that builds for different processors can be compared.
//
//   play-passage write FILE      saves the audio as raw floats
//   play-passage compare FILE    fails unless this build's audio is within −80 dB of it

#include <cstdio>
#include <cstring>
#include <fstream>

#include "dsp/isa.hpp"
#include "engine/player.hpp"
#include "support/scratch.hpp"

namespace {

using namespace reedbar;
using namespace reedbar::test;

constexpr std::size_t section_frames = 24000;

// A section for the piano with each pickup, and for each of the rig's units.
Audio passage() {
  Audio audio;
  for (const char* setting :
       {"speaker=1", "pickup=gap", "drive_on=1", "tube_on=1", "reverb_mix=0.4", "circuit=phaser", "circuit=fuzz",
        "circuit=booster", "circuit=distortion", "circuit=echo", "circuit=wah", "cabinet=4x12"}) {
    Player player({setting});
    for (int key = 33; key <= 96; key += 7) player.on(key, 160 - key).wait(0.02);
    player.cc(123, 0).wait(0.3);
    audio.insert(audio.end(), player.left.begin(), player.left.end());
  }
  return audio;
}

int compare(const Audio& audio, const std::string& bytes) {
  Audio other(bytes.size() / sizeof(float));
  std::memcpy(other.data(), bytes.data(), other.size() * sizeof(float));
  bool close = other.size() == audio.size();
  std::printf("%s differs by section, in dB:", dsp::isa_name(dsp::best_isa()));
  for (std::size_t start = 0; start < std::min(audio.size(), other.size()); start += section_frames) {
    const double difference =
        difference_db(AudioView(audio).subspan(start, section_frames), AudioView(other).subspan(start, section_frames));
    std::printf(" %.0f", difference);
    close = close && difference < -80;
  }
  std::printf("\n");
  return close ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv, argv + argc);
  if (argc == 3 && words[1] == "compare") return compare(passage(), contents(words[2]));
  if (argc == 3 && words[1] == "write") {
    const Audio audio = passage();
    std::ofstream file(words[2], std::ios::binary);
    return file.write(reinterpret_cast<const char*>(audio.data()), std::ssize(audio) * 4) ? 0 : 1;
  }
  return 2;
}
