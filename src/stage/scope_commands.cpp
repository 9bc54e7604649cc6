#include "stage/scope_commands.hpp"

#include <chrono>
#include <cmath>
#include <utility>

#include "circuit/nodes.hpp"
#include "effects/slot/pedal.hpp"
#include "text/input_error.hpp"

namespace reedbar::stage {
namespace {

constexpr std::size_t max_waiting_sweeps = 8;
constexpr std::size_t max_node_name_bytes = 256;
constexpr float shortest_sweep_seconds = 0.001F, usual_sweep_seconds = 0.02F, longest_sweep_seconds = 2;

/// Beyond the sweep's own length. An engine that takes longer has stalled, or has given way to another.
constexpr std::chrono::seconds sweep_patience{2};

std::string scope_leaf(Asset slot) { return std::string("/").append(asset_info(slot).id).append("/scope"); }

}  // namespace

ScopeCommands::ScopeCommands(Dispatcher& dispatcher, EngineHandle& engine, const AssetCommands& assets)
    : engine_(engine), assets_(assets) {
  for (const Asset slot : {Asset::circuit, Asset::circuit_b, Asset::circuit_c}) {
    dispatcher.add(scope_leaf(slot), {1, 2}, [this, slot](const Request& request) {
      const float seconds = request.size() > 1 ? request.number(1) : usual_sweep_seconds;
      if (seconds < shortest_sweep_seconds || seconds > longest_sweep_seconds) {
        throw text::InputError("a sweep takes from 0.001 to 2 seconds");
      }
      if (request.text(0).size() > max_node_name_bytes) throw text::InputError("the node's name is too long");
      if (questions_.size() >= max_waiting_sweeps) throw text::InputError("the scope is busy; try again");
      questions_.push_back({request.peer(), slot, request.text(0), seconds});
    });
  }
}

void ScopeCommands::tick(Clock::time_point now) {
  if (questions_.empty()) return;
  try {
    serve(questions_.front(), now);
  } catch (const text::InputError& error) {
    if (under_way_) engine_.ask_for({});
    answer(error.cause(), nullptr);
  }
}

effects::SweepRequest ScopeCommands::request_for(const Question& question) const {
  if (!engine_.values().is_on(slot_of(question.slot)->group)) throw text::InputError("the slot is off");
  const effects::CircuitInfo& info = assets_.slot_info(question.slot);
  if (info.node_names.empty()) throw text::InputError("the slot is empty");
  const circuit::Node node = circuit::node_named(info.node_names, question.node);
  const std::optional<double> rate = engine_.sample_rate();
  if (!rate) throw text::InputError("no sound is running");
  return {serial_, static_cast<int>(question.slot), node, static_cast<int>(std::lround(question.seconds * *rate))};
}

// The node is looked up at every tick, since another circuit may take the slot in the middle of a sweep.
void ScopeCommands::serve(const Question& question, Clock::time_point now) {
  effects::SweepRequest wanted = request_for(question);
  if (under_way_ != wanted) {
    wanted.serial = ++serial_;
    under_way_ = wanted;
    deadline_ = now + sweep_patience + std::chrono::milliseconds(std::lround(1000 * question.seconds));
    engine_.ask_for(wanted);
  }
  if (const effects::Sweep* sweep = engine_.take_sweep(); sweep != nullptr && sweep->serial == serial_) {
    return answer("", sweep);
  }
  if (now > deadline_) throw text::InputError("no sound is running");
}

void ScopeCommands::answer(const std::string& cause, const effects::Sweep* sweep) {
  const Question question = std::move(questions_.front());
  questions_.pop_front();
  under_way_.reset();
  Message reply = message_at(scope_leaf(question.slot), {question.node, question.seconds, cause});
  for (int i = 0; sweep != nullptr && i < sweep->column_count; ++i) {
    const auto& [node, input] = sweep->columns[i];
    for (const float volts : {node.low, node.high, input.low, input.high}) reply.arguments.emplace_back(volts);
  }
  question.asker->reply(reply);
}

}  // namespace reedbar::stage
