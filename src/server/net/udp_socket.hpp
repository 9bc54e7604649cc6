#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "server/net/ip_address.hpp"

namespace reedbar::server {

/// A UDP socket on one address. Only wait() blocks.
class UdpSocket {
 public:
  static constexpr std::size_t max_datagram_bytes = 65507;

  struct Datagram {
    Endpoint sender;
    std::span<const char> bytes;  // Valid until the next receive().
  };

  /// "::" takes IPv4 too, and port 0 a free one. Throws std::system_error.
  explicit UdpSocket(Endpoint local);
  ~UdpSocket();
  UdpSocket(const UdpSocket&) = delete;
  UdpSocket& operator=(const UdpSocket&) = delete;

  const Endpoint& local() const { return local_; }

  /// Until a datagram is there, or `timeout` has passed.
  void wait(std::chrono::milliseconds timeout) const;
  std::optional<Datagram> receive();

  /// What the network has no room for is lost, as UDP may lose anything.
  void send(const Endpoint& destination, std::span<const char> bytes) const;

  /// How many datagrams the kernel has had no room for.
  std::uint32_t dropped() const;

 private:
  Endpoint local_;
  int descriptor_ = -1;
  std::vector<char> buffer_;
};

}  // namespace reedbar::server
