#pragma once

#include <vector>

#include "server/net/allow_list.hpp"
#include "server/net/udp_socket.hpp"
#include "server/peer_queues.hpp"
#include "server/timing.hpp"

namespace reedbar::server {

/// What is kept of a subscriber from one run to the next.
struct Subscription {
  Endpoint destination;
  bool names_its_port;  // It sends from another, and gets its host's replies at this one.

  bool operator==(const Subscription&) const = default;
};

/// OSC over a socket of our own, since liblo's listens on every interface whatever it is told. It must outlive any
/// use of the peers that it hands out. Control thread only.
class OscServer {
 public:
  static constexpr std::size_t max_subscribers = 16;

  /// Throws std::system_error if it cannot listen there.
  OscServer(const Endpoint& local, const AllowList& allowed) : socket_(local), allowed_(allowed) {}

  const Endpoint& local() const { return socket_.local(); }

  /// Runs commands as they come, until `deadline`. Returns whether packets may have been lost, a release among them.
  bool serve(const PeerQueues::Dispatch& dispatch, Clock::time_point deadline);

  void broadcast(const Message& feedback) const;

  std::vector<Subscription> subscriptions() const;

  /// Runs /subscribe for one of an earlier run. False, and nothing is sent, while its host is not allowed.
  bool resume(const Subscription& subscription, const PeerQueues::Dispatch& dispatch);

 private:
  class Sender;

  struct Subscriber {
    Endpoint destination;
    Endpoint source;  // Where it subscribed from.
    Clock::time_point last_heard;
  };

  void handle(const UdpSocket::Datagram& datagram, const PeerQueues::Dispatch& dispatch);
  void reply(const Endpoint& sender, const Message& message) const;
  void subscribe(const Subscriber& subscriber);
  void unsubscribe(const Endpoint& sender, std::optional<std::uint16_t> port);

  UdpSocket socket_;
  const AllowList& allowed_;
  std::vector<Subscriber> subscribers_;
  std::uint32_t dropped_ = 0;
  bool overflowing_ = false;
};

}  // namespace reedbar::server
