#include "server/jack/session.hpp"

#include <pthread.h>

#include <algorithm>
#include <stdexcept>
#include <string_view>
#include <thread>
#include <utility>

namespace reedbar::server {
namespace {

// libjack ends its threads by asynchronous cancellation, which would abort the program if it fell within our code.
// Holding it off is a flag in the thread's own memory, not a system call.
template <class Work>
void uncancelled(void* session, Work work) {
  int before = 0;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before);
  work(*static_cast<JackSession*>(session));
  pthread_setcancelstate(before, nullptr);
}

bool is_pipewire() { return std::string_view(jack_get_version_string()).find("PipeWire") != std::string_view::npos; }

}  // namespace

JackSession::JackSession(JackClient client) : handle_(client.get()), client_(std::move(client)) {
  ports_ = {jack_port_register(handle_, "midi_in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0),
            jack_port_register(handle_, "out_l", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0),
            jack_port_register(handle_, "out_r", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0)};
  for (const jack_port_t* port : ports_) {
    if (port == nullptr) throw std::runtime_error("it has no room for our ports");
  }
  set_callbacks();
  if (jack_activate(handle_) != 0) throw std::runtime_error("it would not start our client");
}

// Once its daemon has died, PipeWire 1.4 frees a port's buffers twice if the client closes with the port still there.
JackSession::~JackSession() {
  if (!shut_down_ || !is_pipewire()) return;
  jack_deactivate(handle_);
  for (jack_port_t* port : ports_) jack_port_unregister(handle_, port);
  for (jack_port_t* port : devices_.ports()) jack_port_unregister(handle_, port);
}

bool JackSession::follow_rate() {
  const jack_nframes_t sample_rate = jack_get_sample_rate(handle_);
  if (std::exchange(sample_rate_, sample_rate) == sample_rate) return false;
  playing_ = nullptr;
  while (in_period_ && !shut_down_) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  if (shut_down_) return false;
  audio_.reset();
  audio_ = std::make_unique<AudioThread>(sample_rate);
  playing_ = audio_.get();
  return true;
}

bool JackSession::is_real_time() const {
  int policy = SCHED_OTHER;
  sched_param parameters{};
  const pthread_t thread = jack_client_thread_id(handle_);
  return thread != 0 && pthread_getschedparam(thread, &policy, &parameters) == 0 && parameters.sched_priority > 0;
}

std::vector<std::string> JackSession::take_changed_ports() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(changed_ports_, {});
}

void JackSession::process(jack_nframes_t frames) noexcept {
  in_period_ = true;
  play(playing_, frames);
  in_period_ = false;
}

// The length is taken afresh each time: PipeWire may change it without notice.
void JackSession::play(AudioThread* audio, jack_nframes_t frames) noexcept {
  const auto buffer = [&](OwnPort port) { return jack_port_get_buffer(ports_[static_cast<int>(port)], frames); };
  void* const events = buffer(OwnPort::midi_in);
  auto* const left = static_cast<float*>(buffer(OwnPort::left));
  auto* const right = static_cast<float*>(buffer(OwnPort::right));
  if (events == nullptr || left == nullptr || right == nullptr) return;
  if (audio == nullptr) {
    for (float* const side : {left, right}) std::fill_n(side, frames, 0.F);
    return;
  }

  audio->begin({left, frames}, {right, frames});
  devices_.play(*audio, events, frames);
  audio->finish();
}

void JackSession::port_changed(jack_port_id_t port) {
  const jack_port_t* found = jack_port_by_id(handle_, port);
  const char* name = found != nullptr ? jack_port_name(found) : nullptr;
  const std::scoped_lock lock(mutex_);
  if (name != nullptr) changed_ports_.emplace_back(name);
}

void JackSession::disconnected(jack_port_id_t source, jack_port_id_t destination) {
  for (const jack_port_id_t end : {source, destination}) {
    devices_.disconnected(jack_port_by_id(handle_, end), ports_[static_cast<int>(OwnPort::midi_in)]);
  }
}

void JackSession::set_callbacks() {
  const auto on_process = [](jack_nframes_t frames, void* self) {
    uncancelled(self, [=](JackSession& session) { session.process(frames); });
    return 0;
  };
  const auto on_port = [](jack_port_id_t port, int /*registered*/, void* self) {
    uncancelled(self, [=](JackSession& session) { session.port_changed(port); });
  };
  const auto on_connection = [](jack_port_id_t source, jack_port_id_t destination, int connected, void* self) {
    if (connected == 0) uncancelled(self, [=](JackSession& session) { session.disconnected(source, destination); });
  };
  const auto on_xrun = [](void* self) {
    uncancelled(self, [](JackSession& session) { ++session.xruns_; });
    return 0;
  };
  const auto on_shutdown = [](void* self) {
    uncancelled(self, [](JackSession& session) { session.shut_down_ = true; });
  };
  jack_set_process_callback(handle_, on_process, this);
  jack_set_port_registration_callback(handle_, on_port, this);
  jack_set_port_connect_callback(handle_, on_connection, this);
  jack_set_xrun_callback(handle_, on_xrun, this);
  jack_on_shutdown(handle_, on_shutdown, this);
}

}  // namespace reedbar::server
