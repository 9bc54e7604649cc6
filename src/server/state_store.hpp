#pragma once

#include <filesystem>
#include <future>
#include <optional>
#include <vector>

#include "server/stage_names.hpp"
#include "server/timing.hpp"
#include "stage/saved_state.hpp"

namespace reedbar::server {

/// Keeps the state on the card as state.toml, with a second copy to fall back on. It never throws: a rig plays even if
/// it can remember nothing. Control thread only.
class StateStore {
 public:
  explicit StateStore(std::filesystem::path state_folder) : folder_(std::move(state_folder)) {}

  /// The last good state, if there is one. A damaged file is set aside.
  std::optional<SavedState> load();

  /// Takes `state` as what is on the card, so that only a change from it is written.
  void assume(const SavedState& state);

  /// Starts to write on another thread, if the state has changed and the last write is over.
  void save(const SavedState& state, Clock::time_point now);

  /// The same, but waits for it.
  void save_now(const SavedState& state);

 private:
  void set_damaged_aside();
  void collect(Clock::time_point now);

  std::filesystem::path folder_;
  std::vector<std::filesystem::path> damaged_;  // Not yet set aside, and so not to be written.
  std::optional<SavedState> on_card_;
  std::future<SavedState> writing_;
  bool needs_repair_ = false;
  std::optional<Clock::time_point> failed_at_;
};

}  // namespace reedbar::server
