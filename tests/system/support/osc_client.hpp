#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/net/udp_socket.hpp"
#include "server/stage_names.hpp"
#include "stage/commands/message.hpp"

namespace reedbar::test {

using server::Message;
using Arguments = std::vector<server::Argument>;

struct Status {
  float load;
  int xruns;
  float peak_db;
  int reeds, faults, keys_down;
};

/// A controller on a loopback address. Addresses are given without "/reedbar".
class OscClient {
 public:
  explicit OscClient(int server_port, std::string_view own_host = "127.0.0.1",
                     std::string_view server_host = "127.0.0.1");

  int port() const { return socket_.local().port; }

  void send(std::string_view leaf, Arguments arguments = {}) const;
  void send_bytes(std::string_view packet) const { socket_.send(server_, packet); }

  /// The arguments of the next message at that address, passing over others; nothing if none comes in time.
  std::optional<Arguments> next(std::string_view leaf, double seconds = 20);

  /// Waits for that very message, passing over others.
  bool hears(std::string_view leaf, const Arguments& arguments);

  /// Every message that has come and not been looked at.
  std::vector<Message> drain();

  /// Sends a query, again if need be, and returns the reply at the same address. Throws if there is none.
  Arguments ask(std::string_view leaf);
  float value(const std::string& id) { return std::get<float>(ask("/param/" + id).at(0)); }
  Status status();

  /// Sends a command and returns the cause of its refusal.
  std::string refusal_of(std::string_view leaf, Arguments arguments = {});

 private:
  server::UdpSocket socket_;
  server::Endpoint server_;
};

}  // namespace reedbar::test
