#include "stage/controls/controllers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "stage/audio/audio_link.hpp"
#include "text/input_error.hpp"

namespace reedbar::stage {
namespace {

bool in_each_others_way(const Mapping& a, const Mapping& b) { return a.target == b.target || share_a_control(a, b); }

}  // namespace

Controllers::Controllers(Dispatcher& dispatcher, EngineHandle& engine, Undo& undo, Host& host)
    : dispatcher_(dispatcher), engine_(engine), undo_(undo), host_(host) {
  dispatcher.add("/learn", {0, 1}, [this](const Request& request) {
    learning_ = request.size() == 0 || request.text(0).empty() ? "" : require_target(request.text(0));
    claim();
  });
  dispatcher.add("/programs/channel", {1, 1},
                 [this](const Request& request) { program_channel_ = request.whole(0, "channel", 0, 16); });
  add_mapping_commands();
}

void Controllers::restore(const std::vector<Mapping>& learnt) {
  bindings_.clear();
  for (const Mapping& mapping : configured_) bind({mapping, Binding::Origin::configured});
  for (const Mapping& mapping : learnt) bind({mapping, Binding::Origin::learnt});
  claim();
}

void Controllers::configure(const std::vector<Mapping>& configured) {
  configured_ = configured;
  restore(learnt());
}

std::vector<Mapping> Controllers::learnt() const {
  std::vector<Mapping> mappings;
  for (const Binding& binding : bindings_) {
    if (binding.origin() == Binding::Origin::learnt) mappings.push_back(binding.mapping());
  }
  return mappings;
}

bool Controllers::take(const SourcedMidi& message) {
  const std::vector<ControlMove> moves = decoder_.decode(message, now_);
  const bool is_program = midi::kind(message.bytes[0]) == midi::program_change;
  // A keyboard may follow it with the volume that its own patch has stored, wherever its fader stands.
  for (Binding& binding : bindings_) {
    if (is_program && binding.mapping().target == parameter(Param::master).id) binding.let_go();
  }
  if (!learning_.empty() && learn(moves)) return true;
  for (const ControlMove& move : moves) {
    widen_to_pair(move);
    const auto bound = std::ranges::find_if(bindings_, [&](const Binding& binding) { return binding.hears(move); });
    if (bound == bindings_.end()) continue;
    if (const auto command = bound->follow(move, engine_.values(), now_)) dispatcher_.run(*command);
    bound->left_at(move, engine_.values());
    return move.kind != ControlKind::note || move.value > 0;  // The key may have gone down before it was mapped.
  }
  if (is_program) change_program(message);
  return is_program;
}

void Controllers::tick(Clock::time_point now) {
  now_ = now;
  while (const auto message = engine_.take_control()) {
    const std::uint8_t status = message->bytes[0];
    if (status == midi::active_sensing) host_.log_info("a keyboard's active sensing has stopped; notes released");
    if (status == midi::active_sensing || status == AudioLink::source_gone) {
      decoder_.forget(message->source);
      let_go();
    } else {
      take(*message);
    }
  }
}

// Many keyboards send full volume as they start, which must not pass for a move of the fader.
void Controllers::let_go() {
  for (Binding& binding : bindings_) binding.let_go();
}

void Controllers::report(std::vector<Message>& topics) const {
  Message ccs = message_at("/mappings"), all = message_at("/mapping/list");
  for (const Binding& binding : bindings_) {
    const auto& [target, channel, number, kind, mode] = binding.mapping();
    if (kind == ControlKind::cc || kind == ControlKind::cc14) {
      ccs.arguments.insert(ccs.arguments.end(), {target, channel, number});
    }
    all.arguments.insert(all.arguments.end(),
                         {target, std::string(name_of(kind)), channel, number, std::string(name_of(mode))});
  }
  topics.insert(topics.end(), {message_at("/learning", {learning_}), std::move(ccs), std::move(all),
                               message_at("/programs/channel", {program_channel_})});
}

void Controllers::add_mapping_commands() {
  const auto binding_of = [this](const std::string& target) {
    return std::ranges::find_if(bindings_, [&](const Binding& binding) { return binding.mapping().target == target; });
  };
  dispatcher_.add("/unlearn", {1, 1}, [this, binding_of](const Request& request) {
    const std::string target = require_target(request.text(0));
    if (const auto bound = binding_of(target); bound != bindings_.end()) {
      allow_undo(*bound);
      bindings_.erase(bound);
    }
    if (learning_ == target) learning_.clear();
    claim();
  });
  dispatcher_.add("/mapping/mode", {2, 2}, [this, binding_of](const Request& request) {
    const auto bound = binding_of(require_target(request.text(0)));
    if (bound == bindings_.end()) throw text::InputError("it has no controller; learn one first");
    Mapping mapping = bound->mapping();
    mapping.mode = require_control_mode(request.text(1));
    *bound = {require_workable(mapping), Binding::Origin::learnt};
  });
  dispatcher_.add("/mapping/set", {4, 5}, [this](const Request& request) {
    Mapping mapping{require_target(request.text(0)), request.whole(2, "channel", 0, 16),
                    request.whole(3, "number", 0, max_14_bit_value), require_control_kind(request.text(1))};
    mapping.mode = request.size() > 4 ? require_control_mode(request.text(4)) : usual_mode(mapping.kind);
    bind_by_hand({require_workable(mapping), Binding::Origin::learnt});
  });
}

void Controllers::bind(const Binding& binding) {
  std::erase_if(bindings_, [&](const Binding& old) { return in_each_others_way(old.mapping(), binding.mapping()); });
  bindings_.push_back(binding);
  claim();
}

void Controllers::bind_by_hand(const Binding& binding) {
  for (const Binding& old : bindings_) {
    if (old.mapping().target != binding.mapping().target && share_a_control(old.mapping(), binding.mapping())) {
      allow_undo(old);
    }
  }
  bind(binding);
}

void Controllers::allow_undo(const Binding& lost) {
  undo_.add("the mapping of " + lost.mapping().target,
            [this, binding = Binding(lost.mapping(), lost.origin())] { bind(binding); });
}

bool Controllers::learn(const std::vector<ControlMove>& moves) {
  const auto move = std::ranges::find_if(moves, &ControlMove::likely);
  // While a knob is awaited, the player may go on playing.
  if (move == moves.end() || (usual_mode(move->kind) == ControlMode::toggle && !takes_presses(learning_))) return false;
  const Binding binding(std::exchange(learning_, ""), *move, now_);
  bind_by_hand(binding);
  host_.log_info(fmt::format("{} on channel {} now works {}", control_name(binding.mapping()), move->channel,
                             binding.mapping().target));
  return true;
}

void Controllers::widen_to_pair(const ControlMove& move) {
  const auto half = std::ranges::find_if(bindings_, [&](const Binding& binding) { return binding.is_half_of(move); });
  if (half != bindings_.end()) bind_by_hand({half->mapping().target, move, now_});
}

// Like a note, a remote control's program change is not subject to `midi_channel`.
void Controllers::change_program(const SourcedMidi& message) {
  const auto keyboard_channel = static_cast<int>(engine_.values()[Param::midi_channel]);
  const int channel = program_channel_ != 0 ? program_channel_ : keyboard_channel;
  const bool heard =
      !midi_source::is_device(message.source) || channel == 0 || channel == midi::channel(message.bytes[0]) + 1;
  if (heard && engine_.values()[Param::midi_programs] != 0) {
    dispatcher_.run(message_at("/preset/load", {std::int32_t{message.bytes[1]}}));
  }
}

void Controllers::claim() {
  Claims claims{.learning = !learning_.empty()};
  for (const Binding& binding : bindings_) {
    const auto& [target, channel, number, kind, mode] = binding.mapping();
    const unsigned channels = channel == 0 ? 0xffff : 1U << (channel - 1);
    if (kind == ControlKind::note) claims.notes[number] |= channels;
    if (kind == ControlKind::cc || kind == ControlKind::cc14) claims.controllers[number] |= channels;
    if (kind == ControlKind::cc14) claims.controllers[number + fine_controller_offset] |= channels;
  }
  engine_.claim(claims);
}

}  // namespace reedbar::stage
