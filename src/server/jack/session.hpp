#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/jack/client.hpp"
#include "server/jack/device_ports.hpp"
#include "server/jack/patcher.hpp"
#include "stage/audio/audio_thread.hpp"

namespace reedbar::server {

/// One life of the JACK client, with an engine for each rate that it meets. Any call may block for as long as the
/// server does, and the destructor for ever, so it belongs to the keeper's thread.
class JackSession {
 public:
  /// Registers the ports and starts to run, silent until follow_rate(). Throws std::runtime_error.
  explicit JackSession(JackClient client);
  ~JackSession();
  JackSession(const JackSession&) = delete;
  JackSession& operator=(const JackSession&) = delete;

  jack_client_t* client() const { return client_.get(); }
  const OwnPorts& ports() const { return ports_; }
  DevicePorts& devices() { return devices_; }

  /// Null while there is no engine.
  std::shared_ptr<AudioLink> link() const { return audio_ ? audio_->link() : nullptr; }

  /// Makes a new engine if the rate has changed, and returns whether it had. The client stays open, since PipeWire
  /// tells a new one its graph's rate only once it runs. Throws text::InputError, once, for a rate that will not do.
  bool follow_rate();

  /// Whether the server has gone.
  bool is_over() const { return shut_down_; }
  bool is_real_time() const;

  /// Since the last call.
  int take_xruns() { return xruns_.exchange(0); }
  std::vector<std::string> take_changed_ports();

 private:
  void process(jack_nframes_t frames) noexcept;
  void play(AudioThread* audio, jack_nframes_t frames) noexcept;
  void port_changed(jack_port_id_t port);
  void disconnected(jack_port_id_t source, jack_port_id_t destination);
  void set_callbacks();

  jack_nframes_t sample_rate_ = 0;
  std::unique_ptr<AudioThread> audio_;
  std::atomic<AudioThread*> playing_ = nullptr;  // What the audio thread sees of audio_.
  std::atomic<bool> in_period_ = false;
  OwnPorts ports_{};
  DevicePorts devices_;
  std::atomic<bool> shut_down_ = false;
  std::atomic<int> xruns_ = 0;
  std::mutex mutex_;
  std::vector<std::string> changed_ports_;  // Under mutex_.
  jack_client_t* handle_;                   // For callbacks, which may still come while client_ is being closed.
  JackClient client_;                       // Last, so that it is closed before what its callbacks use.
};

}  // namespace reedbar::server
