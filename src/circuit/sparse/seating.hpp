#pragma once

#include <vector>

#include "circuit/devices/port.hpp"

namespace reedbar::circuit {

/// Like devices, in neighbouring lanes.
struct Seating {
  std::vector<int> devices;  // The first port of each.
  int block = 0, lane = 0;   // Of the first device's first port.
};

/// Sorts the devices into batches of up to `lanes`, and packs those into few blocks. Not for the audio thread.
std::vector<Seating> seat_devices(const std::vector<Port>& ports, int lanes);

}  // namespace reedbar::circuit
