#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/audio/audio_thread.hpp"
#include "server/jack/client.hpp"
#include "server/jack/patcher.hpp"

namespace reedbar::server {

/// One life of the JACK client, with an engine of its own. Any call may block for as long as the server does, and the
/// destructor for ever, so it belongs to the keeper's thread.
class JackSession {
 public:
  /// Registers the ports and starts to play. Throws std::runtime_error.
  JackSession(JackClient client, const piano::Voicing* voicing);

  jack_client_t* client() const { return client_.get(); }
  const OwnPorts& ports() const { return ports_; }
  const std::shared_ptr<AudioLink>& link() const { return audio_.link(); }

  /// Whether the server has gone, or changed its rate.
  bool is_over() const;
  bool is_real_time() const;

  /// Since the last call.
  int take_xruns() { return xruns_.exchange(0); }
  std::vector<std::string> take_changed_ports();

 private:
  void process(jack_nframes_t frames) noexcept;
  void port_changed(jack_port_id_t port);
  void disconnected(jack_port_id_t source, jack_port_id_t destination);
  void set_callbacks();

  AudioThread audio_;
  OwnPorts ports_{};
  std::atomic<bool> shut_down_ = false;
  std::atomic<int> xruns_ = 0;
  std::mutex mutex_;
  std::vector<std::string> changed_ports_;  // Under mutex_.
  jack_client_t* handle_;                   // For callbacks, which may still come while client_ is being closed.
  JackClient client_;                       // Last, so that it is closed before what its callbacks use.
};

}  // namespace reedbar::server
