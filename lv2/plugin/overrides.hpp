#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <optional>

#include "engine/parameters.hpp"
#include "patch/latest.hpp"

namespace reedbar::lv2 {

/// A value that a program change has set and the host has not followed. It is heard until its port moves.
struct Override {
  float port;
  float heard;
};

/// By parameter.
using Overrides = std::array<std::optional<Override>, parameter_count>;

/// Carries overrides between the audio thread, which never waits, and the threads that save and restore.
class OverrideLink {
 public:
  // Any thread but the audio thread.
  void restore(const Overrides& overrides) {
    const std::lock_guard lock(mutex_);
    newest_ = {newest_.restores + 1, overrides};
    to_audio_.write(newest_);
  }

  /// What was restored, until the audio thread has taken it up.
  Overrides for_saving() {
    const std::lock_guard lock(mutex_);
    if (const Edition* heard = from_audio_.read(); heard != nullptr && heard->restores == newest_.restores) {
      newest_ = *heard;
    }
    return newest_.overrides;
  }

  // Audio thread.
  const Overrides* take_restored() noexcept {
    const Edition* restored = to_audio_.read();
    if (restored == nullptr) return nullptr;
    restores_taken_ = restored->restores;
    return &restored->overrides;
  }

  void publish(const Overrides& overrides) noexcept { from_audio_.write({restores_taken_, overrides}); }

 private:
  struct Edition {
    std::uint32_t restores = 0;
    Overrides overrides;
  };

  std::mutex mutex_;
  Edition newest_;
  patch::Latest<Edition> to_audio_, from_audio_;
  std::uint32_t restores_taken_ = 0;
};

}  // namespace reedbar::lv2
