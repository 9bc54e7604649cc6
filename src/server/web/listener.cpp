#include "server/web/listener.hpp"

#include <netinet/tcp.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "server/net/socket.hpp"
#include "text/input_error.hpp"

namespace reedbar::server::web {

int listen_on(const IpAddress& address, std::uint16_t port) try {
  constexpr int backlog = 64;
  const int descriptor = bind_socket({address, port}, SOCK_STREAM).descriptor;
  if (::listen(descriptor, backlog) == 0) return descriptor;
  const int cause = errno;
  ::close(descriptor);
  throw std::system_error(cause, std::generic_category());
} catch (const std::system_error& error) {
  const bool taken = error.code() == std::errc::address_in_use;
  throw text::InputError(taken ? "another program has that port (--http-port chooses another)"
                               : error.code().message());
}

std::optional<Caller> accept_from(int listener) {
  SocketAddress caller{};
  socklen_t size = sizeof caller;
  const int descriptor = ::accept4(listener, &caller.any, &size, socket_flags);
  if (descriptor < 0) return std::nullopt;
  set_socket_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
  return Caller{descriptor, endpoint_of(caller).host};
}

}  // namespace reedbar::server::web
