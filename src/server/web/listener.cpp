#include "server/web/listener.hpp"

#include <netdb.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <memory>
#include <system_error>

#include "text/input_error.hpp"

namespace reedbar::server::web {
namespace {

constexpr int socket_flags = SOCK_NONBLOCK | SOCK_CLOEXEC;
constexpr int backlog = 64;

void set_option(int descriptor, int level, int option, int value) {
  setsockopt(descriptor, level, option, &value, sizeof value);
}

/// The descriptor, or minus the error's number.
int try_to_listen(const std::string& address, std::uint16_t port) {
  const addrinfo numeric{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(address.c_str(), std::to_string(port).c_str(), &numeric, &found) != 0) return -EADDRNOTAVAIL;
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> place(found, &freeaddrinfo);
  const int descriptor = socket(place->ai_family, SOCK_STREAM | socket_flags, 0);
  if (descriptor < 0) return -errno;
  set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);  // Or a restart would wait a minute for the old connections.
  if (place->ai_family == AF_INET6) set_option(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  if (bind(descriptor, place->ai_addr, place->ai_addrlen) == 0 && listen(descriptor, backlog) == 0) return descriptor;
  const int error = errno;
  close(descriptor);
  return -error;
}

}  // namespace

int listen_on(const IpAddress& address, std::uint16_t port) {
  int result = try_to_listen(address.text(), port);
  if (result == -EAFNOSUPPORT && address.is_any()) result = try_to_listen("0.0.0.0", port);  // A kernel without IPv6.
  if (result >= 0) return result;
  if (result == -EADDRINUSE) throw text::InputError("another program has that port (--http-port chooses another)");
  throw text::InputError(std::generic_category().message(-result));
}

std::optional<Caller> accept_from(int listener) {
  sockaddr_storage storage{};
  socklen_t length = sizeof storage;
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  const int descriptor = accept4(listener, address, &length, socket_flags);
  if (descriptor < 0) return std::nullopt;
  set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
  return Caller{descriptor, IpAddress::from_socket(address).value_or(IpAddress{})};
}

}  // namespace reedbar::server::web
