#include "server/net/udp_socket.hpp"

#include <linux/sock_diag.h>
#include <poll.h>
#include <unistd.h>

#include <array>

#include "server/net/socket.hpp"

namespace reedbar::server {
namespace {

// Room for some thousands of messages while a preset is written to a slow card. The kernel may grant less.
constexpr int buffer_bytes = 2 << 20;

}  // namespace

UdpSocket::UdpSocket(Endpoint local) : buffer_(1 << 16) {
  const BoundSocket bound = bind_socket(local, SOCK_DGRAM);
  descriptor_ = bound.descriptor;
  local_ = bound.local;
  set_socket_option(descriptor_, SOL_SOCKET, SO_RCVBUF, buffer_bytes);
  set_socket_option(descriptor_, SOL_SOCKET, SO_SNDBUF, buffer_bytes);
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
