#include "server/listeners.hpp"

#include <fmt/core.h>

#include <thread>
#include <utility>

#include "server/log.hpp"
#include "server/web/web_remote.hpp"

namespace reedbar::server {
namespace {

template <class Open>
void try_to_open(std::string_view door, const Endpoint& where, std::string& last_failure, Open open) {
  try {
    open();
    log_info(fmt::format("{} on {}", door, where.text()));
  } catch (const std::runtime_error& error) {
    if (std::exchange(last_failure, error.what()) == error.what()) return;
    log_warning(fmt::format("no {} on {}: {}; MIDI still plays, and the port is tried again", door, where.text(),
                            error.what()));
  }
}

}  // namespace

Listeners::Listeners(NetworkSettings network, std::filesystem::path state_folder, Caretaker& caretaker)
    : network_(std::move(network)),
      state_folder_(std::move(state_folder)),
      caretaker_(caretaker),
      allowed_(network_.allow, network_.lan) {
  const bool reachable = !network_.listen_address().is_loopback();
  if (reachable && !network_.lan && network_.allow.empty()) {
    log_warning("only this machine is allowed in; add --allow or --lan");
  }
}

Listeners::~Listeners() = default;

void Listeners::maintain(Clock::time_point now) {
  if (!interval_.due(now)) return;
  allowed_.refresh();
  if (const Endpoint where{network_.listen_address(), network_.osc_port}; where.port != 0 && !osc_) {
    try_to_open("OSC", where, osc_failure_, [&] { osc_.emplace(where, allowed_); });
  }
  if (const Endpoint where{network_.listen_address(), network_.http_port}; where.port != 0 && !web_) {
    try_to_open("web remote", where, web_failure_,
                [&] { web_ = std::make_unique<WebRemote>(network_, state_folder_, allowed_, peers_, caretaker_); });
  }
}

bool Listeners::serve(const PeerQueues::Dispatch& dispatch, Clock::time_point deadline) {
  peers_.serve(dispatch);
  if (!osc_) {
    std::this_thread::sleep_until(deadline);
    return false;
  }
  subscribers_.keep_up(*osc_, dispatch);
  return osc_->serve(dispatch, deadline);
}

void Listeners::broadcast(const Message& feedback) {
  if (osc_) osc_->broadcast(feedback);
  peers_.broadcast(feedback);
}

}  // namespace reedbar::server
