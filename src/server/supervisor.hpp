#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "server/jack/keeper.hpp"
#include "server/timing.hpp"

namespace reedbar::server {

/// Judges whether the audio is alive, and tells systemd: ready, status, watchdog and stopping. Without systemd the
/// telling does nothing. Control thread only.
class Supervisor {
 public:
  /// Says that the service is ready. It does not wait for JACK, which may be a long time coming.
  Supervisor();

  /// Feeds the watchdog only if a period has been played since it was last fed, or JACK is being waited for.
  AudioReport::State watch(const JackKeeper::View& jack, Clock::time_point now);

 private:
  void enter(AudioReport::State state);

  std::optional<AudioReport::State> state_;
  std::shared_ptr<AudioLink> link_;
  std::uint32_t periods_ = 0;
  Clock::time_point last_period_;
  std::optional<Interval> feeding_;
};

/// Whether libjack has hung while closing the client. It then holds a lock that no new client can get past.
bool stuck_closing(const JackKeeper::View& jack, Clock::time_point now);

void announce_stopping();

}  // namespace reedbar::server
