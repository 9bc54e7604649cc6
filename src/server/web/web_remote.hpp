#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>

#include "server/care/caretaker.hpp"
#include "server/net/allow_list.hpp"
#include "server/peer_queues.hpp"
#include "server/settings.hpp"

namespace reedbar::server {

/// Serves the page and its WebSocket on a thread of its own, which never waits for a browser.
class WebRemote {
 public:
  static constexpr std::size_t max_connections = 64;
  static constexpr std::size_t max_connections_per_host = 24;

  /// Throws text::InputError if it cannot listen. The allow list, the peers and the caretaker must outlive it.
  WebRemote(const NetworkSettings& network, const std::filesystem::path& state_folder, const AllowList& allow_list,
            PeerQueues& peers, Caretaker& caretaker);
  ~WebRemote();

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace reedbar::server
