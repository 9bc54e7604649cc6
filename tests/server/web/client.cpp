#include "server/web/client.hpp"

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <stdexcept>

namespace reedbar::test {
namespace {

sockaddr_in place(const std::string& address, std::uint16_t port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {inet_addr(address.c_str())}};
}

int socket_at(const std::string& address) {
  const int descriptor = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const sockaddr_in own = place(address, 0);
  if (bind(descriptor, reinterpret_cast<const sockaddr*>(&own), sizeof own) != 0) throw std::runtime_error("bind");
  return descriptor;
}

}  // namespace

WebClient::WebClient(std::uint16_t port, const std::string& from, const std::string& to)
    : descriptor_(socket_at(from)) {
  const timeval patience{.tv_sec = 40};
  setsockopt(descriptor_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  const sockaddr_in server = place(to, port);
  connected_ = connect(descriptor_, reinterpret_cast<const sockaddr*>(&server), sizeof server) == 0;
}

WebClient::~WebClient() { close(descriptor_); }

bool WebClient::write(std::string_view bytes) const {
  return send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL) == static_cast<ssize_t>(bytes.size());
}

void WebClient::upgrade(const std::string& extra_headers) const {
  write("GET /socket HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n" + extra_headers +
        "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n");
}

void WebClient::write_frame(std::string_view payload) const { write(frame_header(payload.size()).append(payload)); }

bool WebClient::reads(std::string_view part) {
  while (received_.find(part) == std::string::npos) {
    if (!read_more()) return false;
  }
  received_.erase(0, received_.find(part) + part.size());
  return true;
}

std::string WebClient::read_to_end() {
  while (read_more()) {
  }
  return received_;
}

bool WebClient::read_more() {
  std::array<char, 1 << 16> buffer{};
  const ssize_t count = recv(descriptor_, buffer.data(), buffer.size(), 0);
  if (count < 0 && errno == EAGAIN) throw std::runtime_error("the server neither answered nor hung up");
  if (count > 0) received_.append(buffer.data(), static_cast<std::size_t>(count));
  return count > 0;
}

// RFC 6455, section 5.2. A mask of zeros leaves the payload as it is.
std::string frame_header(std::uint64_t payload_bytes) {
  const int length_bytes = payload_bytes < 126 ? 0 : payload_bytes < 65536 ? 2 : 8;
  const std::uint64_t length_code = length_bytes == 0 ? payload_bytes : length_bytes == 2 ? 126 : 127;
  std::string header{'\x81', static_cast<char>(0x80U | length_code)};
  for (int i = length_bytes - 1; i >= 0; --i) header += static_cast<char>(payload_bytes >> (8 * i));
  return header.append(4, '\0');
}

std::uint16_t unused_tcp_port() {
  const int descriptor = socket_at("127.0.0.1");
  sockaddr_in own{};
  socklen_t length = sizeof own;
  getsockname(descriptor, reinterpret_cast<sockaddr*>(&own), &length);
  close(descriptor);
  return ntohs(own.sin_port);
}

}  // namespace reedbar::test
