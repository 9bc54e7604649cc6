#include "server/net/socket.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <system_error>

namespace reedbar::server {

SocketAddress socket_address(const Endpoint& endpoint, bool as_v4) {
  SocketAddress address{};
  if (as_v4) {
    address.v4 = {.sin_family = AF_INET, .sin_port = htons(endpoint.port)};
    std::memcpy(&address.v4.sin_addr, &endpoint.host.bytes[12], sizeof address.v4.sin_addr);
  } else {
    address.v6 = {.sin6_family = AF_INET6, .sin6_port = htons(endpoint.port), .sin6_scope_id = endpoint.zone};
    std::memcpy(&address.v6.sin6_addr, endpoint.host.bytes.data(), sizeof address.v6.sin6_addr);
  }
  return address;
}

Endpoint endpoint_of(const SocketAddress& address) {
  const IpAddress host = IpAddress::from_socket(&address.any).value_or(IpAddress{});
  if (address.any.sa_family == AF_INET) return {host, ntohs(address.v4.sin_port)};
  return {host, ntohs(address.v6.sin6_port), address.v6.sin6_scope_id};
}

void set_socket_option(int descriptor, int level, int option, int value) {
  ::setsockopt(descriptor, level, option, &value, sizeof value);
}

BoundSocket bind_socket(Endpoint local, int type) {
  const auto open = [&] { return ::socket(local.host.is_v4() ? AF_INET : AF_INET6, type | socket_flags, 0); };
  int descriptor = open();
  if (descriptor < 0 && errno == EAFNOSUPPORT && local.host.is_any()) {  // A kernel without IPv6.
    local.host = *IpAddress::parse("0.0.0.0");
    descriptor = open();
  }
  if (descriptor < 0) throw std::system_error(errno, std::generic_category());
  if (!local.host.is_v4()) set_socket_option(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  // Or a restart would wait a minute for the old connections. With UDP it would let two servers share a port.
  if (type == SOCK_STREAM) set_socket_option(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);

  SocketAddress address = socket_address(local, local.host.is_v4());
  socklen_t size = sizeof address;
  if (::bind(descriptor, &address.any, size) != 0 || ::getsockname(descriptor, &address.any, &size) != 0) {
    const int cause = errno;
    ::close(descriptor);
    throw std::system_error(cause, std::generic_category());
  }
  return {descriptor, endpoint_of(address)};
}

}  // namespace reedbar::server
