#pragma once

#include <string>

#include "files/audio_file.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

/// A file's first channel.
inline Audio read_left(const std::string& path) {
  files::AudioReader reader(path);
  const auto channels = static_cast<std::size_t>(reader.channels());
  Audio all(reader.frames() * channels), left;
  reader.read(all);
  for (std::size_t i = 0; i < all.size(); i += channels) left.push_back(all[i]);
  return left;
}

}  // namespace reedbar::test
