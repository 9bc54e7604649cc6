#include "system/support/osc_client.hpp"

#include <stdexcept>

#include "server/osc/packet.hpp"
#include "server/timing.hpp"
#include "stage/commands/request.hpp"
#include "support/process.hpp"

namespace reedbar::test {

using server::Clock;
using server::IpAddress;
using server::message_at;

OscClient::OscClient(int server_port, std::string_view own_host, std::string_view server_host)
    : socket_({IpAddress::parse(own_host).value()}),
      server_{IpAddress::parse(server_host).value(), static_cast<std::uint16_t>(server_port)} {}

void OscClient::send(std::string_view leaf, Arguments arguments) const {
  send_bytes(server::encode_packet(message_at(leaf, std::move(arguments))));
}

std::optional<Arguments> OscClient::next(std::string_view leaf, double seconds) {
  const auto deadline = Clock::now() + std::chrono::duration<double>(seconds);
  do {
    socket_.wait(std::chrono::milliseconds(10));
    while (const auto datagram = socket_.receive()) {
      if (datagram->sender.port != server_.port) throw std::runtime_error("a reply came from another port");
      Message message = server::decode_packet(datagram->bytes).at(0);
      if (message.address == message_at(leaf).address) return std::move(message.arguments);
    }
  } while (Clock::now() < deadline);
  return std::nullopt;
}

bool OscClient::hears(std::string_view leaf, const Arguments& arguments) {
  while (const auto heard = next(leaf)) {
    if (*heard == arguments) return true;
  }
  return false;
}

std::vector<Message> OscClient::drain() {
  std::vector<Message> messages;
  while (const auto datagram = socket_.receive()) messages.push_back(server::decode_packet(datagram->bytes).at(0));
  return messages;
}

// It asks from a port of its own, so that a late reply to one try is never taken for the answer to a later question.
Arguments OscClient::ask(std::string_view leaf) {
  OscClient asker(server_.port, socket_.local().host.text(), server_.host.text());
  std::optional<Arguments> reply;
  const auto answered = [&] {
    asker.send(leaf);
    return (reply = asker.next(leaf, 0.1)).has_value();
  };
  if (!eventually(answered)) throw std::runtime_error("no reply to " + std::string(leaf));
  return *reply;
}

Status OscClient::status() {
  const Arguments reply = ask("/status");
  const auto whole = [&](std::size_t index) { return std::get<std::int32_t>(reply.at(index)); };
  return {std::get<float>(reply.at(0)), whole(1), std::get<float>(reply.at(2)), whole(3), whole(4), whole(5)};
}

std::string OscClient::refusal_of(std::string_view leaf, Arguments arguments) {
  send(leaf, std::move(arguments));
  const auto error = next("/error");
  return error && error->at(0) == server::Argument(message_at(leaf).address) ? std::get<std::string>(error->at(1))
                                                                             : "it was not refused";
}

}  // namespace reedbar::test
