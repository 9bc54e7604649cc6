#pragma once

#include <filesystem>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "server/care/board_watch.hpp"

namespace reedbar::stage {
class Stage;
}

namespace reedbar::server {

/// Looks after the rig: uploads, backups, the take and the power. None of this is in the command set, so neither OSC
/// nor a MIDI mapping can reach it.
class Caretaker {
 public:
  struct Places {
    std::filesystem::path state_folder;
    /// The file that asks systemd to power off; see systemd/reedbar-power-off.path. Empty if nothing watches for one.
    std::filesystem::path power_off_request = {};
    std::filesystem::path sys = "/sys";
  };

  /// The last two from REEDBAR_POWER_OFF_REQUEST and SYSFS_PATH.
  static Places places_from_environment(std::filesystem::path state_folder);

  explicit Caretaker(Places places);

  // These are slow, and wait for the control thread, so they are for another. They throw text::InputError, and then
  // have changed nothing. Each returns a file's bytes, or else a sentence for the player.
  std::string upload(const std::string& name, const std::string& bytes) const;
  std::string backup();
  std::string backup_of_replaced() const;
  std::string restore(const std::string& name, std::string_view bytes);
  std::string take();
  std::string power_off() const;

  // For any thread.
  bool can_power_off() const { return !places_.power_off_request.empty(); }
  BoardHealth board_health() const;

  /// Control thread, every few milliseconds.
  void tick(Stage& stage, Clock::time_point now);

 private:
  template <class Answer>
  Answer ask_stage(std::function<Answer(Stage&)> question);
  void require_state_folder() const;

  const Places places_;
  BoardWatch board_;
  Interval board_interval_{std::chrono::seconds(1)};

  mutable std::mutex mutex_;  // For all below.
  std::vector<std::function<void(Stage&)>> questions_;
  BoardHealth health_;
};

}  // namespace reedbar::server
