#include "stage/stage.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsp/units.hpp"
#include "stage/playing.hpp"
#include "text/numbers.hpp"

namespace reedbar::stage {
namespace {

std::optional<std::uint16_t> port_argument(const Request& request) {
  if (request.size() == 0) return std::nullopt;
  return static_cast<std::uint16_t>(request.whole(0, "port", 1, UINT16_MAX));
}

// The sound's values beside a preset are edits of that preset, and must not fall on whichever song is playing.
bool holds_at_every_start(const StartingSound& sound, Param param, bool rises) {
  if (param == Param::master || param == Param::mute) return false;
  if (rises && (param == Param::level || param == Param::volume)) return false;
  return sound.preset.empty() || !parameter(param).in_presets();
}

Message status_message(const AudioReport& audio, const EngineHandle& engine) {
  constexpr float floor_gain = 1e-6F;
  const auto peak_db = static_cast<float>(dsp::db_from_gain(std::max(floor_gain, engine.recent_peak())));
  const EngineStatus& status = engine.status();
  return message_at("/status", {audio.load, audio.xruns, peak_db, status.sounding_reeds,
                                static_cast<std::int32_t>(status.faults), status.keys_down});
}

void report_audio(const AudioReport& audio, const EngineHandle& engine, std::vector<Message>& topics) {
  constexpr const char* state_names[] = {"waiting", "running", "stalled"};
  const EngineStatus& status = engine.status();
  topics.push_back(
      message_at("/audio", {std::string(state_names[static_cast<int>(audio.state)]),
                            static_cast<std::int32_t>(engine.sample_rate().value_or(0)), audio.period_frames}));
  topics.push_back(list_at("/keyboards", audio.keyboards));
  topics.push_back(devices_message(audio.devices));
  const double take_seconds = engine.take()->empty() ? 0 : std::floor(engine.take()->seconds()) + 1;
  topics.push_back(message_at("/take/seconds", {static_cast<std::int32_t>(take_seconds)}));
  topics.push_back(message_at("/touch", {static_cast<std::int32_t>(status.strikes), status.last_velocity,
                                         status.last_blow, status.pedal_value, status.pedal_lift}));
}

}  // namespace

Stage::Stage(Host& host, Feedback::Broadcast broadcast) : host_(host), feedback_(std::move(broadcast)), presets_(host) {
  engine_.set(stage_defaults());
  add_parameter_commands(dispatcher_, engine_);
  add_playing_commands(dispatcher_, engine_, controllers_);
  add_watching_commands();
  const auto factory = formats::factory_presets();
  const auto by_default = std::ranges::find(factory, ParameterValues{}, &formats::Preset::values);
  if (by_default != factory.end()) programs_.restore(by_default->name);
}

void Stage::run(const Message& command, const std::shared_ptr<Peer>& peer) {
  dispatcher_.run(command, peer);
  publish();
}

void Stage::tick(Clock::time_point now, const std::shared_ptr<AudioLink>& link, AudioReport audio) {
  audio_ = std::move(audio);
  if (engine_.attach(link)) controllers_.let_go();
  controllers_.tick(now);
  assets_.loader().tick(now);
  editor_.tick();
  scope_.tick(now);
  bench_.tick(now);
  engine_.tick(now);
  if (folder_interval_.due(now)) {
    programs_.refresh();
    set_lists_.refresh();
    assets_.refresh();
  }
  publish();
}

SavedState Stage::remember() const {
  SavedState state{.values = engine_.values(),
                   .mappings = controllers_.learnt(),
                   .set_list = set_list_.songs(),
                   .position = set_list_.position(),
                   .preset = programs_.current(),
                   .configuration_edition = configuration_edition_,
                   .devices = device_limits_.chosen(),
                   .program_channel = controllers_.program_channel()};
  assets_.remember(state);
  return state;
}

void Stage::restore(const SavedState& state) {
  undo_.clear();
  configuration_edition_ = state.configuration_edition;
  engine_.set(state.values);
  controllers_.restore(state.mappings);
  controllers_.set_program_channel(state.program_channel);
  device_limits_.restore(state.devices);
  set_list_.restore(state.set_list, state.position);
  programs_.restore(state.preset);
  assets_.load_sound(state.values, state.files);
  assets_.loader().finish();
}

void Stage::take_up(SavedState state, const std::shared_ptr<Peer>& nobody) {
  keep_no_louder(state.values, engine_.values());
  run(message_at("/preset/list"), nobody);  // So that it knows the restored presets at once.
  // A file of the same name may now be another, and one that the state does not name must go.
  for (const Asset asset : all_assets) {
    if (asset == Asset::mapping) continue;
    run(message_at('/' + std::string(asset_info(asset).id) + "/load", {std::string()}), nobody);
  }
  restore(state);
}

std::vector<std::string> Stage::start_with(const StartingSound& sound, OnError on_error) {
  std::vector<std::string> skipped;
  const auto attempt = [&](const std::function<void()>& step) {
    try {
      step();
    } catch (const text::InputError& error) {
      if (on_error == OnError::fail) throw;
      skipped.emplace_back(error.what());
    }
  };
  // Until the configuration is edited, a restart finds the player where they were, and no louder.
  const bool resumes = !sound.edition.empty() && std::exchange(configuration_edition_, sound.edition) == sound.edition;
  if (!resumes && !sound.set_list.empty()) attempt([&] { set_lists_.load(sound.set_list); });
  if (!resumes && !sound.preset.empty()) attempt([&] { start_with_preset(sound.preset); });
  assets_.loader().finish();
  for (const Asset asset : all_assets) {
    if (asset != Asset::mapping && !sound.paths[asset].empty()) {
      attempt([&] { assets_.load_paths(asset, sound.paths); });
    }
  }
  for (const auto& [param, value] : sound.values) {
    if (!resumes || holds_at_every_start(sound, param, value > engine_.values()[param])) engine_.set(param, value);
  }
  if (sound.program_channel) controllers_.set_program_channel(*sound.program_channel);
  return skipped;
}

void Stage::add_watching_commands() {
  dispatcher_.add("/subscribe", {0, 1}, [this](const Request& request) {
    request.peer()->subscribe(port_argument(request), feedback_.whole_state());
  });
  dispatcher_.add("/unsubscribe", {0, 1},
                  [](const Request& request) { request.peer()->unsubscribe(port_argument(request)); });
  dispatcher_.add_trigger("/status",
                          [this](const Request& request) { request.reply(status_message(audio_, engine_)); });
}

// Whoever starts the server may name a file or a number too.
void Stage::start_with_preset(const std::string& preset) {
  if (presets_.find(preset) == nullptr) {
    if (host_.stamp(preset)) return programs_.apply(read_preset(host_, preset));
    if (const auto number = text::parse_integer(preset); number && *number >= 0 && *number <= INT16_MAX) {
      return programs_.load(static_cast<int>(*number));
    }
  }
  programs_.load(preset);
}

void Stage::publish() {
  std::vector<Message> topics;
  set_list_.report(programs_.current(), topics);
  set_lists_.report(topics);
  programs_.report(topics);
  assets_.report(topics);
  bench_.report(topics);
  controllers_.report(topics);
  undo_.report(topics);
  report_audio(audio_, engine_, topics);
  topics.push_back(list_at("/configuration/problems", configuration_problems_));
  feedback_.publish(engine_.values(), std::move(topics));
}

}  // namespace reedbar::stage
