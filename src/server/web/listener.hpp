#pragma once

#include <cstdint>
#include <optional>

#include "server/net/ip_address.hpp"

// TCP sockets that never block. The caller owns each descriptor.
namespace reedbar::server::web {

/// Throws text::InputError with the cause, and what to do about a port that is taken.
int listen_on(const IpAddress& address, std::uint16_t port);

struct Caller {
  int descriptor;
  IpAddress host;
};

/// Nothing if nobody is waiting.
std::optional<Caller> accept_from(int listener);

}  // namespace reedbar::server::web
