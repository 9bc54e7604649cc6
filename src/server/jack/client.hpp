#pragma once

#include <jack/jack.h>

#include <memory>
#include <string>
#include <vector>

// Small things that both the server and the doctor ask of JACK. Not for the audio thread.
namespace reedbar::server {

struct CloseClient {
  void operator()(jack_client_t* client) const { jack_client_close(client); }
};
using JackClient = std::unique_ptr<jack_client_t, CloseClient>;

/// Null if no server answers. It never starts one, and keeps libjack from writing to the log.
JackClient open_client(const std::string& name);

/// Why no server answers, as far as can be seen, and what to do.
std::string likely_cause_of_no_jack();

/// The names of the ports of that type that have all those flags.
std::vector<std::string> port_names(jack_client_t* client, const char* type, unsigned long flags);
std::vector<std::string> connections_of(jack_client_t* client, const jack_port_t* port);

/// The port's name, then its aliases.
std::vector<std::string> names_of_port(jack_client_t* client, const std::string& port);

/// Whether the port's name or an alias is one of those, or matches it as a shell pattern in any letter case.
bool port_matches(jack_client_t* client, const std::string& port, const std::vector<std::string>& patterns);

/// For people: jackd calls a keyboard system:midi_capture_2, and puts its make in an alias.
std::string device_name(jack_client_t* client, const std::string& port);

/// ALSA's "Midi Through" passes for hardware, though only programs play through it.
bool is_midi_through(const std::string& device_name);

}  // namespace reedbar::server
