#include "server/osc/osc_server.hpp"

#include <algorithm>
#include <utility>

#include "server/osc/packet.hpp"
#include "stage/commands/request.hpp"
#include "text/input_error.hpp"

namespace reedbar::server {
namespace {

// A tick that is already late still reads for this long, or a busy machine would fall ever further behind the player.
constexpr std::chrono::milliseconds least_reading_time{2};

bool is_this_machine(const IpAddress& host) {
  return host.is_loopback() || std::ranges::count(attached_subnets(), host, &Subnet::address) > 0;
}

}  // namespace

class OscServer::Sender final : public Peer {
 public:
  Sender(OscServer& server, const Endpoint& source) : server_(server), source_(source) {}

  void reply(const Message& message) override { server_.reply(source_, message); }

  void subscribe(std::optional<std::uint16_t> port, std::span<const Message> whole_state) override {
    const Endpoint destination{source_.host, port.value_or(source_.port), source_.zone};
    const Endpoint& own = server_.local();
    if (destination == own || (destination.port == own.port && own.host.is_any() && is_this_machine(source_.host))) {
      throw text::InputError("that is the server's own port");
    }
    server_.subscribe({destination, source_, Clock::now()});
    for (const Message& message : whole_state) server_.socket_.send(destination, encode_packet(message));
  }

  void unsubscribe(std::optional<std::uint16_t> port) override { server_.unsubscribe(source_, port); }

 private:
  OscServer& server_;
  Endpoint source_;
};

bool OscServer::serve(const PeerQueues::Dispatch& dispatch, Clock::time_point deadline) {
  const Clock::time_point backlog_deadline = std::max(deadline, Clock::now() + least_reading_time);
  bool drained = false;
  do {
    const auto datagram = socket_.receive();
    if (datagram) {
      handle(*datagram, dispatch);
    } else {
      drained = true;
      socket_.wait(std::max(std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()), {}));
    }
  } while (Clock::now() < (drained ? deadline : backlog_deadline));

  // A note-on whose release was dropped may still be in the queue, so the doubt lasts until that has been emptied.
  const std::uint32_t dropped = socket_.dropped();
  const bool dropped_more = std::exchange(dropped_, dropped) != dropped;
  const bool in_doubt = overflowing_ || dropped_more;
  overflowing_ = dropped_more || (overflowing_ && !drained);
  return in_doubt;
}

void OscServer::broadcast(const Message& feedback) const {
  if (subscribers_.empty()) return;
  const std::string packet = encode_packet(feedback);
  for (const Subscriber& subscriber : subscribers_) socket_.send(subscriber.destination, packet);
}

std::vector<Subscription> OscServer::subscriptions() const {
  std::vector<Subscription> all;
  all.reserve(subscribers_.size());
  for (const Subscriber& each : subscribers_) all.push_back({each.destination, each.destination != each.source});
  return all;
}

bool OscServer::resume(const Subscription& subscription, const PeerQueues::Dispatch& dispatch) {
  Endpoint source = subscription.destination;
  if (!allowed_.allows(source.host)) return false;
  if (subscription.names_its_port) source.port = 0;
  dispatch(message_at("/subscribe", {subscription.destination.port}), std::make_shared<Sender>(*this, source));
  return true;
}

void OscServer::handle(const UdpSocket::Datagram& datagram, const PeerQueues::Dispatch& dispatch) {
  if (!allowed_.allows(datagram.sender.host)) return;
  for (Subscriber& subscriber : subscribers_) {
    if (subscriber.source == datagram.sender) subscriber.last_heard = Clock::now();
  }
  std::vector<Message> commands;
  try {
    commands = decode_packet(datagram.bytes);
  } catch (const text::InputError& error) {
    return reply(datagram.sender, refusal("", error.what()));
  }
  const std::shared_ptr<Peer> peer = std::make_shared<Sender>(*this, datagram.sender);
  for (const Message& command : commands) dispatch(command, peer);
}

// Some controllers send each message from a new port, and hear only the one that they named in /subscribe.
void OscServer::reply(const Endpoint& sender, const Message& message) const {
  std::string packet = encode_packet(message);
  if (packet.size() > UdpSocket::max_datagram_bytes) {
    packet = encode_packet(refusal(message.address, "the reply is too large for UDP"));
  }
  socket_.send(sender, packet);
  if (std::ranges::count(subscribers_, sender, &Subscriber::destination) > 0) return;
  for (const Subscriber& subscriber : subscribers_) {
    if (subscriber.source.host == sender.host && subscriber.destination != subscriber.source) {
      socket_.send(subscriber.destination, packet);
    }
  }
}

// A phone comes back from sleep on a new port, so refusing newcomers would lock it out in the end.
void OscServer::subscribe(const Subscriber& subscriber) {
  unsubscribe(subscriber.source, subscriber.destination.port);
  if (subscribers_.size() == max_subscribers) {
    const auto quietest = std::ranges::min_element(subscribers_, {}, &Subscriber::last_heard);
    const Message notice = refusal("/reedbar/subscribe", "dropped to make room for another subscriber");
    socket_.send(quietest->destination, encode_packet(notice));
    subscribers_.erase(quietest);
  }
  subscribers_.push_back(subscriber);
}

void OscServer::unsubscribe(const Endpoint& sender, std::optional<std::uint16_t> port) {
  const Endpoint destination{sender.host, port.value_or(sender.port), sender.zone};
  std::erase_if(subscribers_, [&](const Subscriber& subscriber) {
    return subscriber.destination == destination || (!port && subscriber.source == sender);
  });
}

}  // namespace reedbar::server
