#pragma once

#include <memory>
#include <optional>
#include <string>

#include "server/osc/osc_server.hpp"
#include "server/osc/subscriber_store.hpp"
#include "server/peer_queues.hpp"
#include "server/settings.hpp"

namespace reedbar::server {

class Caretaker;
class WebRemote;

/// The server's two doors, OSC and the web remote, behind one allow list. One that cannot be opened is logged and
/// tried again, and never keeps the piano from playing. Control thread only.
class Listeners {
 public:
  Listeners(NetworkSettings network, std::filesystem::path state_folder, Caretaker& caretaker);
  ~Listeners();

  /// Opens what is shut and follows the machine's networks, when that is due.
  void maintain(Clock::time_point now);

  /// Runs commands as they come, until `deadline`. Returns whether a release over OSC may have been lost.
  bool serve(const PeerQueues::Dispatch& dispatch, Clock::time_point deadline);

  void broadcast(const Message& feedback);

 private:
  NetworkSettings network_;
  std::filesystem::path state_folder_;
  Caretaker& caretaker_;
  AllowList allowed_;
  PeerQueues peers_;
  std::optional<OscServer> osc_;
  SubscriberStore subscribers_{state_folder_};
  std::unique_ptr<WebRemote> web_;
  std::string osc_failure_, web_failure_;
  Interval interval_{std::chrono::seconds(2)};
};

}  // namespace reedbar::server
