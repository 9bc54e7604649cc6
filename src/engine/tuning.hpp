#pragma once

#include <array>

namespace reedbar {

/// A pitch for each MIDI key, before the `tuning` parameter scales it. A key at 0 Hz is silent.
struct Tuning {
  std::array<double, 128> hz;

  static Tuning equal_temperament() noexcept;
};

}  // namespace reedbar
