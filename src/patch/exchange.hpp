#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "engine/parts.hpp"
#include "patch/latest.hpp"

namespace reedbar::patch {

/// Hands prepared patches to the audio thread, each whole, and frees the old parts elsewhere. Neither side ever waits.
///
/// An old part plays on for a while, in a crossfade or a tail. So the exchange keeps a reference to every part that it
/// has sent, and frees one only when that reference is the last.
class Exchange {
 public:
  struct Sound {
    ParameterValues values;
    Parts parts;
  };

  /// One thread at a time, never the audio thread. Of several that the audio thread has not taken, the last wins.
  void send(const Sound& sound) {
    sound.parts.for_each([this](const auto& part) {
      const auto is_it = [&](const auto& held) { return held.get() == part.get(); };
      if (part && std::ranges::none_of(sent_parts_, is_it)) sent_parts_.push_back(part);
    });
    latest_.write(sound);
    free_old_parts();
  }

  /// The same thread.
  void free_old_parts() {
    std::erase_if(sent_parts_, [](const auto& part) { return part.use_count() == 1; });
  }

  /// Audio thread. What was sent since the last call, or null. It stays valid until the next.
  const Sound* receive() noexcept { return latest_.read(); }

 private:
  Latest<Sound> latest_;
  std::vector<std::shared_ptr<const void>> sent_parts_;
};

}  // namespace reedbar::patch
