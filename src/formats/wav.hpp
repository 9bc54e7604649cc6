#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace reedbar::formats {

struct MonoAudio {
  double sample_rate = 0;
  std::vector<float> samples;
};

/// Reads a mono or stereo WAV file of 8 to 32-bit integers or 32 or 64-bit floats. Stereo is mixed to mono, unless the
/// sides would cancel: then the left is taken. Throws text::InputError.
MonoAudio parse_wav(std::string_view bytes, const std::string& file);

}  // namespace reedbar::formats
