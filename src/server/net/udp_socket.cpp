#include "server/net/udp_socket.hpp"

#include <fmt/core.h>
#include <linux/sock_diag.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <system_error>

namespace reedbar::server {
namespace {

// Room for some thousands of messages while a preset is written to a slow card. The kernel may grant less.
constexpr int buffer_bytes = 2 << 20;

union SocketAddress {
  sockaddr_in6 v6;
  sockaddr_in v4;
  sockaddr any;
};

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

int open_socket(const IpAddress& host) {
  return ::socket(host.is_v4() ? AF_INET : AF_INET6, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

void set_option(int descriptor, int level, int option, int value) {
  ::setsockopt(descriptor, level, option, &value, sizeof value);
}

}  // namespace

std::string Endpoint::text() const {
  return host.is_v4() ? fmt::format("{}:{}", host.text(), port) : fmt::format("[{}]:{}", host.text(), port);
}

UdpSocket::UdpSocket(Endpoint local) : local_(local), descriptor_(open_socket(local.host)), buffer_(1 << 16) {
  if (descriptor_ < 0 && errno == EAFNOSUPPORT && local_.host.is_any()) {  // A kernel without IPv6.
    local_.host = *IpAddress::parse("0.0.0.0");
    descriptor_ = open_socket(local_.host);
  }
  if (descriptor_ < 0) throw std::system_error(errno, std::generic_category());
  if (!local_.host.is_v4()) set_option(descriptor_, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  set_option(descriptor_, SOL_SOCKET, SO_RCVBUF, buffer_bytes);
  set_option(descriptor_, SOL_SOCKET, SO_SNDBUF, buffer_bytes);
  SocketAddress address = socket_address(local_, local_.host.is_v4());
  socklen_t size = sizeof address;
  if (::bind(descriptor_, &address.any, size) != 0 || ::getsockname(descriptor_, &address.any, &size) != 0) {
    const int cause = errno;
    ::close(descriptor_);
    throw std::system_error(cause, std::generic_category());
  }
  local_ = endpoint_of(address);
}

UdpSocket::~UdpSocket() { ::close(descriptor_); }

void UdpSocket::wait(std::chrono::milliseconds timeout) const {
  pollfd readable{descriptor_, POLLIN, 0};
  ::poll(&readable, 1, static_cast<int>(timeout.count()));
}

std::optional<UdpSocket::Datagram> UdpSocket::receive() {
  SocketAddress sender{};
  socklen_t size = sizeof sender;
  const ssize_t count = ::recvfrom(descriptor_, buffer_.data(), buffer_.size(), 0, &sender.any, &size);
  if (count < 0) return std::nullopt;
  return Datagram{endpoint_of(sender), {buffer_.data(), static_cast<std::size_t>(count)}};
}

void UdpSocket::send(const Endpoint& destination, std::span<const char> bytes) const {
  const SocketAddress address = socket_address(destination, local_.host.is_v4());
  ::sendto(descriptor_, bytes.data(), bytes.size(), 0, &address.any, sizeof address);
}

std::uint32_t UdpSocket::dropped() const {
  std::array<std::uint32_t, SK_MEMINFO_VARS> counters{};
  socklen_t size = sizeof counters;
  ::getsockopt(descriptor_, SOL_SOCKET, SO_MEMINFO, counters.data(), &size);
  return counters[SK_MEMINFO_DROPS];
}

}  // namespace reedbar::server
