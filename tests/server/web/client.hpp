#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace reedbar::test {

/// A bare TCP client, for what no browser would do. It connects within this machine only.
class WebClient {
 public:
  WebClient(std::uint16_t port, const std::string& from = "127.0.0.1", const std::string& to = "127.0.0.1");
  ~WebClient();
  WebClient(const WebClient&) = delete;
  WebClient& operator=(const WebClient&) = delete;

  bool is_connected() const { return connected_; }

  /// False once the server has hung up.
  bool write(std::string_view bytes) const;

  /// Asks for a WebSocket, without waiting for the answer.
  void upgrade(const std::string& extra_headers = "") const;

  void write_frame(std::string_view payload) const;

  /// Reads until `part` has come; false if the server hangs up first.
  bool reads(std::string_view part);

  /// All that came until the server hung up. Throws if it does not.
  std::string read_to_end();

 private:
  bool read_more();

  int descriptor_;
  bool connected_;
  std::string received_;
};

/// The start of a client's text frame of that many bytes.
std::string frame_header(std::uint64_t payload_bytes);

/// A TCP port that nothing listens on at present.
std::uint16_t unused_tcp_port();

}  // namespace reedbar::test
