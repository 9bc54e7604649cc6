#include "server/state_store.hpp"

#include "files/disk.hpp"
#include "server/disk_host.hpp"
#include "server/log.hpp"
#include "stage/backup.hpp"
#include "text/input_error.hpp"

namespace reedbar::server {
namespace {

using namespace std::chrono_literals;

constexpr auto pause_after_failure = 5s;

SavedState write_both(const std::filesystem::path& folder, SavedState state) {
  make_folder(folder);
  for (const std::string_view name : state_file_names) files::write_atomically(folder / name, format_state(state));
  return state;
}

SavedState read_state(const std::filesystem::path& file) {
  if (!stamp_of(file)) throw text::InputError({file.string()}, "it is not a regular file");
  return parse_state(files::read_bytes(file, max_state_bytes), file.string());
}

// files::AtomicFile leaves one behind each time that the plug is pulled during a save.
void remove_unfinished_saves(const std::filesystem::path& folder) {
  std::error_code error;
  for (std::filesystem::directory_iterator file(folder, error), end; !error && file != end; file.increment(error)) {
    const std::string name = file->path().filename();
    if (name.starts_with(".reedbar-") && name.ends_with(".part")) std::filesystem::remove(file->path(), error);
  }
}

}  // namespace

std::optional<SavedState> StateStore::load() {
  remove_unfinished_saves(folder_);
  std::optional<SavedState> state;
  for (const std::string_view name : state_file_names) {
    std::error_code ignored;
    if (folder_.empty() || !std::filesystem::exists(folder_ / name, ignored)) continue;
    try {
      const SavedState read = read_state(folder_ / name);
      if (!state) state = read;
    } catch (const text::InputError& error) {
      log_warning(error.what());
      damaged_.push_back(folder_ / name);
    }
  }
  needs_repair_ = state && !damaged_.empty();
  if (!damaged_.empty()) log_warning(state ? "starting from the last good state" : "starting from the defaults");
  try {
    set_damaged_aside();
  } catch (const text::InputError& error) {
    log_warning(error.what());
  }
  return state;
}

void StateStore::assume(const SavedState& state) {
  if (!needs_repair_) on_card_ = state;
}

void StateStore::save(const SavedState& state, Clock::time_point now) {
  if (writing_.valid() && writing_.wait_for(0s) != std::future_status::ready) return;
  collect(now);
  if (state == on_card_ || (failed_at_ && now < *failed_at_ + pause_after_failure)) return;
  // Only that thread touches damaged_ until collect() has its result.
  writing_ = std::async(std::launch::async, [this, state] {
    set_damaged_aside();
    return write_both(folder_, state);
  });
}

void StateStore::save_now(const SavedState& state) {
  collect(Clock::now());
  save(state, Clock::now() + pause_after_failure);
  collect(Clock::now());
}

void StateStore::set_damaged_aside() {
  for (; !damaged_.empty(); damaged_.pop_back()) {
    log_warning("kept the damaged file as " + set_aside(damaged_.back()).string());
  }
}

void StateStore::collect(Clock::time_point now) {
  if (!writing_.valid()) return;
  try {
    on_card_ = writing_.get();
    if (failed_at_) log_info("the state is being saved again");
    failed_at_.reset();
  } catch (const text::InputError& error) {
    if (!failed_at_) log_warning(std::string("changes will not be remembered: ") + error.what());
    on_card_.reset();  // One copy may have been written and not the other.
    failed_at_ = now;
  }
}

}  // namespace reedbar::server
