#include "stage/netlist_editor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "circuit/library.hpp"
#include "circuit/netlist/dialect.hpp"
#include "circuit/netlist/netlist.hpp"
#include "circuit/nodes.hpp"
#include "circuit/simulator.hpp"
#include "dsp/units.hpp"
#include "patch/patch.hpp"
#include "text/decode.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

constexpr std::size_t max_open_questions = 8;

Message netlist_text(const Host& host, UserFolder& folder, const std::string& name) {
  std::string_view built_in = built_in_netlist_named(name);
  if (built_in.empty()) built_in = circuit::library_netlist(name);
  if (!built_in.empty() && folder.find(name) == nullptr) {
    return message_at("/circuit/text", {name, std::string(built_in)});
  }
  const UserFolder::Entry entry = folder.require(name);
  const std::string bytes = host.read(entry.file, circuit::max_netlist_bytes);
  return message_at("/circuit/text", {entry.name, text::decode(bytes, entry.file)});
}

const std::string& netlist_argument(const Request& request) {
  if (request.text(1).size() <= circuit::max_netlist_bytes) return request.text(1);
  throw text::InputError(
      fmt::format("the netlist is larger than the limit of {} KiB", circuit::max_netlist_bytes >> 10));
}

/// Where the text is checked as lying. The name is the asker's, so it only tells the dialect: a .ped file stays one.
std::string draft_path(const std::string& name, const UserFolder& folder) {
  const auto is_ped = [](const std::string& file) { return text::lower_case(file).ends_with(".ped"); };
  const bool replaces_ped = std::ranges::any_of(folder.entries(), [&](const UserFolder::Entry& entry) {
    return text::equal_ignoring_case(entry.name, name) && is_ped(entry.file);
  });
  return folder.path() + (is_ped(name) || replaces_ped ? "/.draft.ped" : "/.draft");
}

Message verdict(const std::string& name, const std::string& netlist, double sample_rate, const Host& host,
                const std::string& path) {
  try {
    const std::string whole = host.state_folder().empty() ? netlist : patch::with_includes(netlist, path, host);
    patch::Patch trial;
    trial.assets[Asset::circuit] = {path, std::make_shared<const std::string>(whole)};
    patch::prepare(trial, {}, {sample_rate, patch::Overload::refuse});
    return verdict_at("/circuit/checked", name, std::nullopt);
  } catch (const text::InputError& error) {
    return verdict_at("/circuit/checked", name, patch::as_seen_from(path, error));
  }
}

// From 20 Hz to 20 kHz, about a semitone apart.
std::vector<double> audio_band_hz() {
  std::vector<double> hz(121);
  for (std::size_t i = 0; i < hz.size(); ++i) hz[i] = 20 * std::pow(1000, static_cast<double>(i) / (hz.size() - 1));
  return hz;
}

std::vector<Argument> response_of(const circuit::Circuit& pedal) {
  constexpr double floor_gain = 1e-6;
  const std::vector<double> hz = audio_band_hz();
  const auto gains = circuit::Simulator(pedal, {}).response(hz);
  std::vector<Argument> pairs;
  for (std::size_t i = 0; i < hz.size(); ++i) {
    pairs.emplace_back(static_cast<float>(hz[i]));
    pairs.emplace_back(static_cast<float>(dsp::db_from_gain(std::max(floor_gain, std::abs(gains[i])))));
  }
  return pairs;
}

std::vector<Argument> resting_nodes_of(const circuit::Circuit& pedal) {
  const std::vector<double> volts = circuit::Simulator(pedal, {}).operating_point();
  std::vector<Argument> output_and_pairs{pedal.nodes[pedal.output]};
  for (const circuit::Node node : circuit::named_nodes(pedal)) {
    output_and_pairs.emplace_back(pedal.nodes[node]);
    output_and_pairs.emplace_back(static_cast<float>(volts[node]));
  }
  return output_and_pairs;
}

/// A question about the circuit in a slot.
struct Analysis {
  std::string_view name;
  std::vector<Argument> (*of)(const circuit::Circuit&);

  std::string leaf(Asset slot) const { return fmt::format("/{}/{}", asset_info(slot).id, name); }

  Message answer(Asset slot, const std::string& netlist, const ParameterValues& values) const try {
    if (netlist.empty()) return message_at(leaf(slot));
    circuit::Circuit pedal = circuit::read_netlist(netlist, "").circuit;
    for (std::size_t i = 0; i < std::min(pedal.knobs.size(), slot_of(slot)->knobs.size()); ++i) {
      pedal.knobs[i].position = values[slot_of(slot)->knobs[i]];
    }
    return message_at(leaf(slot), of(pedal));
  } catch (const text::InputError& error) {
    return refusal("/reedbar" + leaf(slot), error.what());
  }
};

}  // namespace

NetlistEditor::NetlistEditor(Dispatcher& dispatcher, const EngineHandle& engine, AssetCommands& assets, Undo& undo,
                             Host& host)
    : engine_(engine), host_(host), folder_(assets.folder(Asset::circuit)) {
  UserFolder& folder = assets.folder(Asset::circuit);
  dispatcher.add("/circuit/read", {1, 1}, [this, &folder](const Request& request) {
    request.reply(netlist_text(host_, folder, request.text(0)));
  });
  dispatcher.add("/circuit/check", {2, 2}, [this](const Request& request) { check(request); });
  dispatcher.add("/circuit/save", {2, 2}, [this, &folder](const Request& request) {
    require_room();
    const std::string& netlist = netlist_argument(request);
    folder.write(request.text(0), netlist, circuit::is_own_language(netlist, request.text(0)) ? ".ped" : ".cir");
    check(request);
  });
  dispatcher.add("/circuit/delete", {1, 1},
                 [&folder, &undo](const Request& request) { folder.remove(request.text(0), undo); });
  for (const Asset slot : {Asset::circuit, Asset::circuit_b, Asset::circuit_c}) {
    for (const Analysis analysis : {Analysis{"response", response_of}, Analysis{"nodes", resting_nodes_of}}) {
      dispatcher.add_trigger(analysis.leaf(slot), [this, &assets, slot, analysis](const Request& request) {
        answer_later(request, [slot, analysis, netlist = std::string(assets.slot_netlist(slot)),
                               values = engine_.values()] { return analysis.answer(slot, netlist, values); });
      });
    }
  }
}

void NetlistEditor::tick() {
  for (; !questions_.empty(); questions_.pop_front()) {
    Question& question = questions_.front();
    if (!is_ready(question.work)) return;
    question.work.get();
    question.asker->reply(*question.answer);
  }
}

void NetlistEditor::require_room() const {
  if (questions_.size() >= max_open_questions) throw text::InputError("busy with other circuits; try again");
}

void NetlistEditor::answer_later(const Request& request, std::function<Message()> work) {
  require_room();
  Question& question = questions_.emplace_back(Question{request.peer(), std::make_unique<Message>(), {}});
  question.work =
      host_.run_in_background([answer = question.answer.get(), work = std::move(work)] { *answer = work(); });
}

void NetlistEditor::check(const Request& request) {
  answer_later(request,
               [this, name = request.text(0), netlist = netlist_argument(request), rate = engine_.parts_rate(),
                path = draft_path(request.text(0), folder_)] { return verdict(name, netlist, rate, host_, path); });
}

}  // namespace reedbar::stage
