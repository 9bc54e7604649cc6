#pragma once

#include <memory>
#include <optional>
#include <thread>
#include <vector>

#include "server/settings.hpp"
#include "server/timing.hpp"
#include "stage/audio_report.hpp"

namespace reedbar::stage {
struct AudioLink;
}

namespace reedbar::server {

/// Waits for JACK, keeps the client connected, and starts again when JACK does. It has a thread of its own because any
/// call to libjack may block, some for ever.
class JackKeeper {
 public:
  struct View {
    std::shared_ptr<AudioLink> link;  // Null while waiting.
    AudioReport report;               // All but `state`, which the Supervisor decides.
    Clock::time_point last_alive = Clock::now();
    bool closing = false;
  };

  JackKeeper(JackSettings settings, std::vector<Device> limits);

  /// Waits a moment for the thread, and leaves it behind if it is stuck in libjack.
  ~JackKeeper();
  JackKeeper(const JackKeeper&) = delete;
  JackKeeper& operator=(const JackKeeper&) = delete;

  /// Any thread; they never wait for JACK.
  View view() const;
  void limit_devices(std::vector<Device> limits);

 private:
  class Worker;

  std::shared_ptr<Worker> worker_;
  std::thread thread_;
};

}  // namespace reedbar::server
