#include "stage/controllers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace reedbar::stage {
namespace {

constexpr std::uint16_t every_channel = 0xffff;

bool hears(int channel, std::uint8_t status) { return channel == 0 || channel == midi::channel(status) + 1; }

bool same_controller(const Mapping& a, const Mapping& b) {
  return a.controller == b.controller && (a.channel == b.channel || a.channel == 0 || b.channel == 0);
}

// The engine will not hear this controller again, so it must not be left with a pedal down or the sound turned off.
void put_to_rest(EngineHandle& engine, std::uint8_t status, std::uint8_t controller) {
  if (controller == midi::expression) engine.play({status, controller, midi::max_data});
  if (controller == midi::mod_wheel || controller == midi::sostenuto || controller == midi::soft_pedal) {
    engine.play({status, controller, 0});
  }
}

}  // namespace

Controllers::Controllers(Dispatcher& dispatcher, EngineHandle& engine, Host& host)
    : dispatcher_(dispatcher), engine_(engine), host_(host) {
  dispatcher.add("/learn", {0, 1}, [this](const Request& request) {
    learning_ = request.size() == 0 || request.text(0).empty() ? "" : require_target(request.text(0));
    claim();
  });
  dispatcher.add("/unlearn", {1, 1}, [this](const Request& request) {
    const std::string target = require_target(request.text(0));
    std::erase_if(bindings_, [&](const Binding& binding) { return binding.mapping.target == target; });
    if (learning_ == target) learning_.clear();
    claim();
  });
}

void Controllers::bind(const Mapping& mapping, Origin origin) {
  std::erase_if(bindings_, [&](const Binding& old) {
    return old.mapping.target == mapping.target || same_controller(old.mapping, mapping);
  });
  bindings_.push_back({mapping, origin});
  claim();
}

bool Controllers::take(const MidiBytes& message) {
  if (midi::kind(message[0]) == midi::program_change) {
    dispatcher_.run(message_at("/preset/load", {std::int32_t{message[1]}}));
    return true;
  }
  if (midi::kind(message[0]) != midi::control_change) return false;
  if (!learning_.empty() && is_learnable(message[1])) learn(message);
  const auto bound = std::ranges::find_if(bindings_, [&](const Binding& binding) {
    return binding.mapping.controller == message[1] && hears(binding.mapping.channel, message[0]);
  });
  if (bound == bindings_.end()) return false;
  follow(*bound, message[2]);
  return true;
}

void Controllers::tick() {
  while (const auto message = engine_.take_claimed()) {
    // A mapping has its own channel, so that a second controller works beside the keyboard.
    const bool heard = hears(static_cast<int>(engine_.values()[Param::midi_channel]), (*message)[0]);
    if (midi::kind((*message)[0]) == midi::program_change && !heard) continue;
    if (!take(*message) && heard) engine_.play(*message);  // Claimed for a learning that has since ended.
  }
}

std::vector<Mapping> Controllers::learnt() const {
  std::vector<Mapping> mappings;
  for (const Binding& binding : bindings_) {
    if (binding.origin == Origin::learnt) mappings.push_back(binding.mapping);
  }
  return mappings;
}

void Controllers::report(std::vector<Message>& topics) const {
  topics.push_back(message_at("/learning", {learning_}));
  auto& arguments = topics.emplace_back(message_at("/mappings")).arguments;
  for (const Binding& binding : bindings_) {
    arguments.insert(arguments.end(), {binding.mapping.target, binding.mapping.channel, binding.mapping.controller});
  }
}

void Controllers::learn(const MidiBytes& message) {
  const Mapping mapping{std::exchange(learning_, ""), midi::channel(message[0]) + 1, message[1]};
  bind(mapping, Origin::learnt);
  bindings_.back().pressed = true;  // The press that teaches a footswitch does not fire it.
  put_to_rest(engine_, message[0], message[1]);
  host_.log_info(fmt::format("CC {} on channel {} now works {}", mapping.controller, mapping.channel, mapping.target));
}

void Controllers::follow(Binding& binding, int value) {
  const float knob = static_cast<float>(value) / midi::max_data;
  const Parameter* row = find_parameter(binding.mapping.target);
  if (row == nullptr) {
    const bool was_pressed = std::exchange(binding.pressed, knob > 0.5F);
    if (binding.pressed && !was_pressed) dispatcher_.run(message_at(action_leaf(binding.mapping.target)));
    return;
  }
  const auto position = [&] { return row->to_fader(engine_.values()[row->param]); };
  // A switch has no way between its two ends on which to meet the knob.
  if (row->kind != Kind::toggle && !binding.takeover.follows(knob, position())) return;
  dispatcher_.run(message_at("/fader/" + binding.mapping.target, {knob}));
  binding.takeover.left_at(position());
}

void Controllers::claim() {
  ControllerSet claimed{};
  for (int controller = 0; controller <= midi::max_data; ++controller) {
    if (!learning_.empty() && is_learnable(controller)) claimed[controller] = every_channel;
  }
  for (const Binding& binding : bindings_) {
    const int channel = binding.mapping.channel;
    claimed[binding.mapping.controller] |= channel == 0 ? every_channel : 1U << (channel - 1);
  }
  engine_.claim(claimed);
}

}  // namespace reedbar::stage
