#include "server/supervisor.hpp"

#include <systemd/sd-daemon.h>

#include <utility>

#include "server/log.hpp"
#include "stage/audio/audio_link.hpp"

namespace reedbar::server {
namespace {

using namespace std::chrono_literals;
using State = AudioReport::State;

constexpr auto silence_until_stalled = 1s;  // JACK's longest period is a fifth of this.
constexpr auto longest_close = 2s;

// A try at a server that does not answer takes libjack five seconds.
constexpr auto longest_try = 7s;

}  // namespace

Supervisor::Supervisor() {
  if (std::uint64_t timeout_us = 0; sd_watchdog_enabled(0, &timeout_us) > 0) {
    feeding_.emplace(std::chrono::microseconds(timeout_us / 4));
  }
  sd_notify(0, "READY=1");
}

State Supervisor::watch(const JackKeeper::View& jack, Clock::time_point now) {
  if (jack.link != link_) {
    link_ = jack.link;
    periods_ = 0;
    last_period_ = now;
  }
  const std::uint32_t periods = link_ ? link_->periods.load(std::memory_order_relaxed) : 0;
  const bool played = std::exchange(periods_, periods) != periods;
  if (played) last_period_ = now;

  const bool waiting_well = !link_ && now < jack.last_alive + longest_try;
  if (feeding_ && (played || waiting_well) && feeding_->due(now)) sd_notify(0, "WATCHDOG=1");

  const bool stalled = link_ && now > last_period_ + silence_until_stalled;
  const State state = stalled ? State::stalled : periods > 0 ? State::running : State::waiting;
  if (state != state_) enter(state);
  return state;
}

void Supervisor::enter(State state) {
  constexpr const char* lines[] = {"STATUS=Waiting for JACK", "STATUS=Playing", "STATUS=Audio has stalled"};
  sd_notify(0, lines[static_cast<int>(state)]);
  if (state == State::stalled) {
    log_warning("audio has stalled");
    link_->release_wanted = true;  // Whatever the keyboards send meanwhile is lost.
  }
  if (state == State::running && state_ == State::stalled) log_info("audio is running again");
  state_ = state;
}

bool stuck_closing(const JackKeeper::View& jack, Clock::time_point now) {
  return jack.closing && now > jack.last_alive + longest_close;
}

void announce_stopping() { sd_notify(0, "STOPPING=1"); }

}  // namespace reedbar::server
