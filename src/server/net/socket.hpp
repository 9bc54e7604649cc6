#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include "server/net/ip_address.hpp"

// What the UDP and TCP sockets share. None of them blocks.
namespace reedbar::server {

inline constexpr int socket_flags = SOCK_NONBLOCK | SOCK_CLOEXEC;

union SocketAddress {
  sockaddr_in6 v6;
  sockaddr_in v4;
  sockaddr any;
};

/// An IPv6 socket takes an IPv4 address in its mapped form.
SocketAddress socket_address(const Endpoint& endpoint, bool as_v4);
Endpoint endpoint_of(const SocketAddress& address);

void set_socket_option(int descriptor, int level, int option, int value);

struct BoundSocket {
  int descriptor;  // The caller's to close.
  Endpoint local;
};

/// `type` is SOCK_DGRAM or SOCK_STREAM. "::" takes IPv4 too, and port 0 a free one. Throws std::system_error.
BoundSocket bind_socket(Endpoint local, int type);

}  // namespace reedbar::server
