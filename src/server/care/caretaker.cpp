#include "server/care/caretaker.hpp"

#include <cstdlib>
#include <future>
#include <memory>
#include <optional>
#include <utility>

#include "files/disk.hpp"
#include "server/care/inflate.hpp"
#include "server/care/restore.hpp"
#include "server/disk_host.hpp"
#include "server/log.hpp"
#include "server/peer_queues.hpp"
#include "stage/backup.hpp"
#include "stage/stage.hpp"
#include "stage/take.hpp"
#include "stage/upload.hpp"
#include "text/input_error.hpp"

namespace reedbar::server {
namespace {

constexpr std::chrono::seconds patience_with_the_stage{5};  // It may have stopped.

/// The file that was moved aside may be a second behind, or missing on a rig that has not saved yet.
void keep_state(const std::filesystem::path& kept, const SavedState& state) try {
  files::write_atomically(kept / state_file_names[0], format_state(state));
} catch (const text::InputError& error) {
  log_warning(error.what());
}

}  // namespace

Caretaker::Places Caretaker::places_from_environment(std::filesystem::path state_folder) {
  Places places{std::move(state_folder)};
  if (const char* request = std::getenv("REEDBAR_POWER_OFF_REQUEST")) places.power_off_request = request;
  if (const char* sys = std::getenv("SYSFS_PATH")) places.sys = sys;
  return places;
}

Caretaker::Caretaker(Places places) : places_(std::move(places)), board_(places_.sys) {}

template <class Answer>
Answer Caretaker::ask_stage(std::function<Answer(Stage&)> question) {
  auto task = std::make_shared<std::packaged_task<Answer(Stage&)>>(std::move(question));
  std::future<Answer> answer = task->get_future();
  {
    const std::scoped_lock lock(mutex_);
    questions_.emplace_back([task](Stage& stage) { (*task)(stage); });
  }
  if (answer.wait_for(patience_with_the_stage) != std::future_status::ready) {
    throw text::InputError("the rig is busy; try again");
  }
  return answer.get();
}

std::string Caretaker::upload(const std::string& name, const std::string& bytes) const {
  require_state_folder();
  DiskHost host(places_.state_folder);
  return store_upload(host, name, bytes);
}

std::string Caretaker::backup() {
  require_state_folder();
  require_readable(places_.state_folder);
  // The file may be a second behind, or far more on a card that is full.
  const auto state = ask_stage<SavedState>(&Stage::remember);
  return format_backup({format_state(state), gather_files(DiskHost(places_.state_folder), places_.state_folder)});
}

std::string Caretaker::backup_of_replaced() const {
  require_state_folder();
  const auto kept = last_replaced(places_.state_folder);
  if (!kept) throw text::InputError("no backup has been restored on this rig");
  return format_backup(gather_backup(DiskHost(*kept), *kept));
}

std::string Caretaker::restore(const std::string& name, std::string_view bytes) {
  require_state_folder();
  Backup backup = parse_backup(bytes, name, &inflate_with_zlib);
  SavedState state = backup.state ? parse_state(*backup.state, name) : SavedState{};
  const auto present = ask_stage<SavedState>(&Stage::remember);
  keep_no_louder(state.values, present.values);
  state.configuration_edition = present.configuration_edition;  // Or the next start would take it for edited.
  backup.state = format_state(state);
  const std::filesystem::path kept = restore_backup(places_.state_folder, backup);
  keep_state(kept, present);
  log_info("restored a backup; what it replaced is in " + kept.string());
  try {
    ask_stage<void>([state](Stage& stage) { stage.take_up(state, std::make_shared<PeerQueue>()); });
  } catch (const text::InputError&) {
    return "The backup is restored, and its sound is still loading.";
  }
  return "The backup is restored.";
}

std::string Caretaker::take() {
  const auto take = ask_stage<std::shared_ptr<const Take>>(&Stage::take);
  if (take->empty()) throw text::InputError("nothing has been played yet");
  return take->midi_file();
}

std::string Caretaker::power_off() const {
  if (!can_power_off()) throw text::InputError("only a rig that runs as reedbar.service can be shut down from here");
  files::write_atomically(places_.power_off_request, "");
  log_info("shutting down, as the web remote asked");
  return "The rig is shutting down.";
}

BoardHealth Caretaker::board_health() const {
  const std::scoped_lock lock(mutex_);
  return health_;
}

void Caretaker::tick(Stage& stage, Clock::time_point now) {
  const auto health = board_interval_.due(now) ? std::optional(board_.look(now)) : std::nullopt;
  std::vector<std::function<void(Stage&)>> questions;
  {
    const std::scoped_lock lock(mutex_);
    questions.swap(questions_);
    health_ = health.value_or(health_);
  }
  for (const auto& question : questions) question(stage);
}

void Caretaker::require_state_folder() const {
  if (places_.state_folder.empty()) throw text::InputError("there is no state folder; give --state-dir");
}

}  // namespace reedbar::server
