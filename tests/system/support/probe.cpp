#include "system/support/probe.hpp"

#include <jack/midiport.h>

#include <stdexcept>

#include "support/process.hpp"

namespace reedbar::test {

Probe::Probe(const std::string& server_name, const std::string& name) {
  jack_set_error_function([](const char* /*line*/) {});
  const auto options = static_cast<jack_options_t>(JackNoStartServer | JackServerName);
  if (!eventually([&] {
        return (client_ = jack_client_open(name.c_str(), options, nullptr, server_name.c_str())) != nullptr;
      })) {
    throw std::runtime_error("the probe cannot reach JACK");
  }
  keys_ = jack_port_register(client_, "keys", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput | JackPortIsPhysical, 0);
  ear_ = jack_port_register(client_, "ear", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
  const auto on_process = [](jack_nframes_t frames, void* self) {
    static_cast<Probe*>(self)->process(frames);
    return 0;
  };
  jack_set_process_callback(client_, on_process, this);
  jack_activate(client_);
  const auto listening = [this] {
    jack_connect(client_, "reedbar:out_l", jack_port_name(ear_));
    return jack_port_connected(ear_) > 0;
  };
  if (!eventually(listening)) {
    jack_client_close(client_);
    throw std::runtime_error("the probe cannot connect to reedbar:out_l");
  }
}

Probe::~Probe() { jack_client_close(client_); }

void Probe::wait_until_plugged_in() const {
  if (!eventually([this] { return plugged_in(); })) throw std::runtime_error(keyboard() + " was never connected");
}

void Probe::send_together(const std::vector<server::MidiBytes>& messages) {
  Messages trimmed;
  for (const server::MidiBytes& message : messages) {
    const std::size_t length = message[0] >= 0xf8 ? 1 : (message[0] & 0xe0) == 0xc0 ? 2 : 3;
    trimmed.emplace_back(message.begin(), message.begin() + length);
  }
  send_in_one_period(trimmed);
}

void Probe::send_in_one_period(const Messages& messages) {
  outgoing_ = messages;
  unsent_ = true;
  if (!eventually([this] { return !unsent_; })) throw std::runtime_error("JACK is not running the probe");
}

Audio Probe::record(double seconds) {
  take_audio();
  const auto frames = static_cast<std::size_t>(seconds * sample_rate());
  if (!eventually([&] { return heard_.size_approx() >= frames; })) throw std::runtime_error("no audio came");
  Audio audio = take_audio();
  audio.resize(frames);
  return audio;
}

Audio Probe::take_audio() {
  Audio audio(heard_.size_approx());
  for (float& sample : audio) heard_.try_dequeue(sample);
  return audio;
}

bool Probe::sounds() {
  return eventually([this] { return db(peak(record(0.1))) > -40; });
}

bool Probe::falls_silent(double seconds) {
  return eventually([this] { return db(peak(record(0.1))) < -80; }, seconds);
}

void Probe::process(jack_nframes_t frames) {
  void* events = jack_port_get_buffer(keys_, frames);
  jack_midi_clear_buffer(events);
  if (const std::uint8_t active_sensing = 0xfe; sensing_) jack_midi_event_write(events, 0, &active_sensing, 1);
  if (unsent_) {
    for (const auto& message : outgoing_) jack_midi_event_write(events, 0, message.data(), message.size());
    unsent_ = false;
  }
  const auto* audio = static_cast<const float*>(jack_port_get_buffer(ear_, frames));
  for (jack_nframes_t i = 0; i < frames; ++i) heard_.try_enqueue(audio[i]);
}

}  // namespace reedbar::test
