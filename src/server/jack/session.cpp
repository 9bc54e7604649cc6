#include "server/jack/session.hpp"

#include <jack/midiport.h>
#include <pthread.h>

#include <stdexcept>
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

}  // namespace

JackSession::JackSession(JackClient client, const piano::Voicing* voicing)
    : audio_(jack_get_sample_rate(client.get()), voicing), handle_(client.get()), client_(std::move(client)) {
  ports_ = {jack_port_register(handle_, "midi_in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0),
            jack_port_register(handle_, "out_l", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0),
            jack_port_register(handle_, "out_r", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0)};
  for (const jack_port_t* port : ports_) {
    if (port == nullptr) throw std::runtime_error("it has no room for our ports");
  }
  set_callbacks();
  if (jack_activate(handle_) != 0) throw std::runtime_error("it would not start our client");
}

bool JackSession::is_over() const { return shut_down_ || jack_get_sample_rate(handle_) != link()->sample_rate; }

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

// The length is taken afresh each time: PipeWire may change it without notice.
void JackSession::process(jack_nframes_t frames) noexcept {
  const auto buffer = [&](OwnPort port) { return jack_port_get_buffer(ports_[static_cast<int>(port)], frames); };
  void* const events = buffer(OwnPort::midi_in);
  auto* const left = static_cast<float*>(buffer(OwnPort::left));
  auto* const right = static_cast<float*>(buffer(OwnPort::right));
  if (events == nullptr || left == nullptr || right == nullptr) return;

  audio_.begin({left, frames}, {right, frames});
  for (std::uint32_t i = 0, count = jack_midi_get_event_count(events); i < count; ++i) {
    jack_midi_event_t event{};
    if (jack_midi_event_get(&event, events, i) == 0) audio_.midi(event.time, {event.buffer, event.size});
  }
  audio_.finish();
}

void JackSession::port_changed(jack_port_id_t port) {
  const jack_port_t* found = jack_port_by_id(handle_, port);
  const char* name = found != nullptr ? jack_port_name(found) : nullptr;
  const std::scoped_lock lock(mutex_);
  if (name != nullptr) changed_ports_.emplace_back(name);
}

// JACK merges the keyboards before we hear them, so there is no telling whose keys are down: all are released.
void JackSession::disconnected(jack_port_id_t source, jack_port_id_t destination) {
  const jack_port_t* midi_in = ports_[static_cast<int>(OwnPort::midi_in)];
  if (jack_port_by_id(handle_, destination) == midi_in || jack_port_by_id(handle_, source) == midi_in) {
    link()->release_wanted = true;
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
