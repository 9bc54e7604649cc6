#pragma once

#include <filesystem>

#include "server/descriptor.hpp"
#include "server/timing.hpp"

namespace reedbar::server {

/// What wakes reedbar-jack. Make it before any thread, since it blocks the signals that it reads.
class CardEvents {
 public:
  struct Happened {
    bool nodes_changed = false;  // A device came, went, or was given its owner.
    bool stop = false;
  };

  explicit CardEvents(std::filesystem::path nodes);

  /// Also returns when a child ends, or `also` can be read.
  Happened wait_until(Clock::time_point deadline, int also);

 private:
  std::filesystem::path nodes_;
  Descriptor signals_, changes_;
};

}  // namespace reedbar::server
