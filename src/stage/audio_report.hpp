#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "stage/devices.hpp"

namespace reedbar::stage {

/// How things stand with JACK.
struct AudioReport {
  enum class State { waiting, running, stalled };

  State state = State::waiting;
  std::int32_t period_frames = 0;
  float load = 0;  // 1 is a whole period.
  std::int32_t xruns = 0;
  std::vector<std::string> keyboards;
  std::vector<Device> devices;  // Midi Through too.
};

}  // namespace reedbar::stage
