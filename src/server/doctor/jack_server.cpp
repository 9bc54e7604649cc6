#include <fmt/core.h>

#include <algorithm>
#include <future>
#include <thread>

#include "engine/engine.hpp"
#include "server/doctor/findings.hpp"
#include "server/jack/client.hpp"
#include "server/jack/patcher.hpp"

namespace reedbar::server {
namespace {

void look_at_ports(jack_client_t* client, const JackSettings& settings, Findings& findings) {
  const auto outputs = chosen_outputs(client, settings);
  for (const std::string& port : outputs) findings.push_back({"Output", port});
  if (outputs.empty()) {
    findings.push_back(
        {"Output", "no port to play to", "start JACK on a sound card, or correct 'outputs' under [jack]"});
  }
  const auto keyboards = chosen_keyboards(client, settings);
  for (const std::string& port : port_names(client, JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput)) {
    const bool chosen = std::ranges::count(keyboards, port) > 0;
    findings.push_back({"MIDI port", device_name(client, port) + (chosen ? "" : " (left alone)")});
  }
  const auto is_through = [&](const std::string& port) { return is_midi_through(device_name(client, port)); };
  if (std::ranges::all_of(keyboards, is_through)) {
    findings.push_back({"MIDI port", "no keyboard to play from",
                        "plug one in; jackd needs '-d alsa -X seq' to see it; check 'keyboards' under [jack]"});
  }
}

JackCheckup look_at_server(const JackSettings& settings) {
  const JackClient owner = open_client("reedbar-doctor");
  jack_client_t* const client = owner.get();
  if (client == nullptr) {
    return {{{"JACK", "it does not answer", likely_cause_of_no_jack()},
             {"MIDI port", "unknown without JACK", "start JACK, then ask again"}}};
  }
  const double rate = jack_get_sample_rate(client);
  JackCheckup checkup{
      {}, std::clamp(rate, lowest_sample_rate, highest_sample_rate), static_cast<int>(jack_get_buffer_size(client))};
  checkup.findings.push_back({"JACK",
                              fmt::format("running at {:.0f} Hz with {} frames a period", rate, checkup.period_frames),
                              rate == checkup.sample_rate ? "" : "run it at a rate from 44100 to 192000 Hz"});
  if (jack_is_realtime(client) == 0) {
    checkup.findings.push_back({"JACK", "not in real-time mode", "start jackd with --realtime"});
  }
  look_at_ports(client, settings, checkup.findings);
  return checkup;
}

}  // namespace

// A server that has hung is just when the doctor is called, and libjack would hang with it.
JackCheckup check_jack(const JackSettings& settings) {
  std::packaged_task<JackCheckup(const JackSettings&)> task(look_at_server);
  std::future<JackCheckup> checkup = task.get_future();
  std::thread(std::move(task), settings).detach();
  if (checkup.wait_for(std::chrono::seconds(15)) == std::future_status::ready) return checkup.get();
  return {{{"JACK", "it has hung", "restart it: sudo systemctl restart reedbar-jack on a rig"}}};
}

}  // namespace reedbar::server
