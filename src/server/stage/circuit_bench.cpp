#include "server/stage/circuit_bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "dsp/units.hpp"
#include "engine/unit_settings.hpp"
#include "files/disk.hpp"
#include "text/decode.hpp"

namespace reedbar::server {
namespace {

constexpr std::size_t max_open_questions = 8;

Message netlist_text(UserFolder& folder, const std::string& name) {
  const std::string_view built_in = built_in_netlist_named(name);
  if (!built_in.empty() && folder.find(name) == nullptr) {
    return message_at("/circuit/text", {name, std::string(built_in)});
  }
  const UserFolder::Entry entry = folder.require(name);
  const std::string bytes = files::read_bytes(entry.file, circuit::max_netlist_bytes);
  return message_at("/circuit/text", {entry.name, text::decode(bytes, entry.file.string())});
}

const std::string& netlist_argument(const Request& request) {
  if (request.text(1).size() <= circuit::max_netlist_bytes) return request.text(1);
  throw text::InputError(
      fmt::format("the netlist is larger than the limit of {} KiB", circuit::max_netlist_bytes >> 10));
}

Message verdict(const std::string& name, const std::string& netlist, double sample_rate) {
  try {
    const effects::PreparedCircuit trial(netlist, name, sample_rate);
    return verdict_at("/circuit/checked", name, std::nullopt);
  } catch (const text::InputError& error) {
    return verdict_at("/circuit/checked", name, error);
  }
}

// From 20 Hz to 20 kHz, about a semitone apart.
std::vector<double> audio_band_hz() {
  std::vector<double> hz(121);
  for (std::size_t i = 0; i < hz.size(); ++i) hz[i] = 20 * std::pow(1000, static_cast<double>(i) / (hz.size() - 1));
  return hz;
}

Message response(const std::string& netlist, const ParameterValues& values) try {
  constexpr double floor_gain = 1e-6;
  Message reply = message_at("/circuit/response");
  if (netlist.empty()) return reply;
  circuit::Circuit pedal = circuit::read_netlist(netlist, "").circuit;
  for (std::size_t i = 0; i < std::min(pedal.knobs.size(), slot_knobs.size()); ++i) {
    pedal.knobs[i].position = values[slot_knobs[i]];
  }
  const std::vector<double> hz = audio_band_hz();
  const auto gains = circuit::Simulator(pedal, {}).response(hz);
  for (std::size_t i = 0; i < hz.size(); ++i) {
    reply.arguments.emplace_back(static_cast<float>(hz[i]));
    reply.arguments.emplace_back(static_cast<float>(dsp::db_from_gain(std::max(floor_gain, std::abs(gains[i])))));
  }
  return reply;
} catch (const text::InputError& error) {
  return refusal("/reedbar/circuit/response", error.what());
}

}  // namespace

CircuitBench::CircuitBench(Dispatcher& dispatcher, const EngineHandle& engine, UserFolder& folder,
                           const CircuitLoader& loader)
    : engine_(engine) {
  dispatcher.add_trigger("/circuit/list", [&folder](const Request& request) {
    folder.refresh();
    request.reply(list_at("/circuit/list", folder.names()));
  });
  dispatcher.add("/circuit/read", {1, 1},
                 [&folder](const Request& request) { request.reply(netlist_text(folder, request.text(0))); });
  dispatcher.add("/circuit/check", {2, 2}, [this](const Request& request) { check(request); });
  dispatcher.add("/circuit/save", {2, 2}, [this, &folder](const Request& request) {
    require_room();
    folder.write(request.text(0), netlist_argument(request));
    check(request);
  });
  dispatcher.add("/circuit/delete", {1, 1}, [&folder](const Request& request) { folder.remove(request.text(0)); });
  dispatcher.add_trigger("/circuit/response", [this, &loader](const Request& request) {
    answer_later(request, [netlist = std::string(loader.slot_netlist()), values = engine_.values()] {
      return response(netlist, values);
    });
  });
}

void CircuitBench::tick() {
  for (; !questions_.empty(); questions_.pop_front()) {
    Question& question = questions_.front();
    if (question.answer.wait_for(Clock::duration::zero()) != std::future_status::ready) return;
    question.asker->reply(question.answer.get());
  }
}

void CircuitBench::require_room() const {
  if (questions_.size() >= max_open_questions) throw text::InputError("busy with other circuits; try again");
}

void CircuitBench::answer_later(const Request& request, std::function<Message()> work) {
  require_room();
  questions_.push_back({request.peer(), std::async(std::launch::async, std::move(work))});
}

void CircuitBench::check(const Request& request) {
  answer_later(request,
               [name = request.text(0), netlist = netlist_argument(request),
                rate = engine_.sample_rate().value_or(usual_sample_rate)] { return verdict(name, netlist, rate); });
}

}  // namespace reedbar::server
