#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

struct sockaddr;

namespace reedbar::server {

/// An IPv6 address, or an IPv4 one in its mapped form (::ffff:a.b.c.d), so that one comparison serves both.
struct IpAddress {
  std::array<std::uint8_t, 16> bytes{};

  /// Numeric forms only; a zone ("%wlan0") is ignored.
  static std::optional<IpAddress> parse(std::string_view text);
  static std::optional<IpAddress> from_socket(const sockaddr* address);

  bool is_v4() const;
  bool is_loopback() const;
  /// 0.0.0.0 or ::, which mean every interface.
  bool is_any() const;
  std::string text() const;

  bool operator==(const IpAddress&) const = default;
};

struct Endpoint {
  IpAddress host;
  std::uint16_t port = 0;
  std::uint32_t zone = 0;  // The interface of a link-local IPv6 address.

  /// "127.0.0.1:7770" or "[::1]:7770".
  std::string text() const;

  bool operator==(const Endpoint&) const = default;
};

struct Subnet {
  IpAddress address;
  int prefix_bits = 128;  // Of the 128-bit form: an IPv4 /24 is 120.

  /// "192.168.1.0/24", "fd00::/64", or one address.
  static std::optional<Subnet> parse(std::string_view text);

  bool contains(const IpAddress& candidate) const;
};

}  // namespace reedbar::server
