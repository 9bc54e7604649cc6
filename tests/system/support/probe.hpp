#pragma once

#include <jack/jack.h>
#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "server/stage_names.hpp"
#include "stage/commands/message.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

/// A JACK client that is a hardware keyboard to the server, and records its left output. Failures throw.
class Probe {
 public:
  /// Its keyboard is the port "NAME:keys". It returns once it listens to the server.
  explicit Probe(const std::string& server_name, const std::string& name = "keyboard");
  ~Probe();
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;

  std::string keyboard() const { return jack_port_name(keys_); }
  double sample_rate() const { return jack_get_sample_rate(client_); }

  /// Whether the server has connected the keyboard.
  bool plugged_in() const { return jack_port_connected(keys_) > 0; }
  void wait_until_plugged_in() const;

  /// Returns once it has gone out.
  void send(const server::MidiBytes& message) { send_together({message}); }
  void send_together(const std::vector<server::MidiBytes>& messages);
  void send_system_exclusive(const std::vector<std::uint8_t>& bytes) { send_in_one_period({bytes}); }

  /// Starts or stops sending active sensing in every period.
  void sense(bool on) { sensing_ = on; }

  void note_on(std::uint8_t key, std::uint8_t velocity = 100) { send({0x90, key, velocity}); }
  void note_off(std::uint8_t key) { send({0x80, key, 64}); }
  void control(std::uint8_t number, std::uint8_t value) { send({0xb0, number, value}); }

  /// The next so many seconds of audio, by JACK's clock.
  Audio record(double seconds);

  /// All the audio since the last call of this or record(), up to ten seconds of it.
  Audio take_audio();

  /// Waits for a tenth of a second that peaks above −40 dBFS, or below −80.
  bool sounds();
  bool falls_silent(double seconds = 20);

 private:
  using Messages = std::vector<std::vector<std::uint8_t>>;

  void send_in_one_period(const Messages& messages);
  void process(jack_nframes_t frames);

  jack_client_t* client_;
  jack_port_t* keys_ = nullptr;
  jack_port_t* ear_ = nullptr;
  Messages outgoing_;  // The audio thread's while unsent_ is true.
  moodycamel::ReaderWriterQueue<float> heard_{480000};
  std::atomic<bool> unsent_ = false;
  std::atomic<bool> sensing_ = false;
};

}  // namespace reedbar::test
