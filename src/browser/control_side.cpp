#include "browser/control_side.hpp"

#include <fmt/core.h>

#include <utility>

#include "browser/script.hpp"
#include "formats/channel_choice.hpp"
#include "server/web/json.hpp"
#include "stage/backup.hpp"
#include "stage/upload.hpp"
#include "text/words.hpp"

namespace reedbar::browser {
namespace {

const std::string state_name(stage::state_file_names[0]);
const std::string replaced_name = "before-restore.zip";

void tell_page(const stage::Message& message) { script::give(script::Channel::frame, server::web::to_json(message)); }

std::string in_state_folder(std::string_view name) { return fmt::format("{}/{}", MemoryHost::folder, name); }

}  // namespace

/// The one peer. It gets feedback whether or not it has asked.
class ControlSide::Page final : public stage::Peer {
 public:
  void reply(const stage::Message& message) override { tell_page(message); }
  bool is_connection() const override { return true; }
  void subscribe(std::optional<std::uint16_t> /*port*/, std::span<const stage::Message> whole_state) override {
    for (const stage::Message& message : whole_state) tell_page(message);
  }
  void unsubscribe(std::optional<std::uint16_t> /*port*/) override {}
};

ControlSide::ControlSide(MemoryHost& host, double sample_rate)
    : host_(host), relay_(sample_rate), page_(std::make_shared<Page>()), stage_(host, tell_page) {
  audio_.state = stage::AudioReport::State::running;
  audio_.period_frames = period_frames;
  stage_.tick(stage::Clock::now(), relay_.link(), audio_);  // So that the parts are made for this rate.
  if (const std::string path = in_state_folder(state_name); host_.exists(path)) {
    try {
      stage_.restore(stage::parse_state(host_.read(path, stage::max_state_bytes), path));
    } catch (const text::InputError& error) {
      host_.log_warning(fmt::format("{}; it is kept as {}", error.what(), host_.set_aside(path)));
    }
  } else {
    stage_.run(stage::message_at("/preset/load", {0}), page_);
  }
  saved_ = stage_.remember();
}

void ControlSide::command(std::string_view frame) {
  try {
    stage_.run(server::web::from_json(frame), page_);
  } catch (const text::InputError& error) {
    tell_page(stage::refusal("", error.cause()));
  }
}

void ControlSide::tick() {
  const std::vector<stage::Device> limits = stage_.device_limits();
  for (stage::Device& device : audio_.devices) {
    device.roles = {};
    for (const stage::Device& limit : limits) {
      if (limit.name == device.name) device.roles = limit.roles;
    }
  }
  stage_.tick(stage::Clock::now(), relay_.link(), audio_);
  relay_.send();
}

void ControlSide::set_devices(std::string_view names) {
  audio_.keyboards.clear();
  audio_.devices.clear();
  for (const std::string_view name : text::split(names, '\n')) {
    if (name.empty()) continue;
    audio_.keyboards.emplace_back(name);
    audio_.devices.push_back({std::string(name)});
  }
}

void ControlSide::save() {
  stage::SavedState state = stage_.remember();
  if (state == saved_) return;
  host_.write(host_.state_folder(), state_name, stage::format_state(state));
  saved_ = std::move(state);
}

std::string ControlSide::backup() const {
  return stage::format_backup(
      {stage::format_state(stage_.remember()), stage::gather_files(host_, host_.state_folder())});
}

std::string ControlSide::backup_of_replaced() const {
  const std::string path = in_state_folder(fmt::format("{}/{}", stage::replaced_folder, replaced_name));
  if (!host_.exists(path)) throw text::InputError("no backup has been restored in this browser");
  return host_.read(path, stage::max_backup_bytes);
}

// The script stores all of one call's changes together, or none.
void ControlSide::restore(const std::string& name, std::string_view bytes) {
  const stage::Backup incoming = stage::parse_backup(bytes, name, nullptr);
  const stage::SavedState state = incoming.state ? stage::parse_state(*incoming.state, name) : stage::SavedState{};
  host_.write(in_state_folder(stage::replaced_folder), replaced_name, backup());
  for (const auto& old : stage::gather_files(host_, host_.state_folder())) host_.remove(in_state_folder(old.path));
  for (const auto& file : incoming.files) host_.write(host_.state_folder(), file.path, file.bytes);
  stage_.take_up(state, page_);
}

std::string ControlSide::cue(const formats::Performance& performance) {
  const auto choice = formats::choose_channels(std::nullopt, performance, stage_.sound().values);
  cued_ = std::make_shared<Score>(performance, choice.channels, relay_.link()->sample_rate);
  if (!choice.channels.all()) return "Channel 10 is left out, as General MIDI has its drums there.";
  return performance.warnings.empty() ? "" : performance.warnings.front();
}

void ControlSide::cue_silence(std::int64_t frames) {
  const auto score = std::make_shared<Score>();
  score->frames = frames;
  cued_ = score;
}

std::string ControlSide::bounce(std::span<const float> input) {
  std::string samples = bounce_ ? bounce_->render(input) : "";
  if (samples.empty()) bounce_.reset();
  return samples;
}

}  // namespace reedbar::browser
