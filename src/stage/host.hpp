#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <future>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "patch/asset_file.hpp"

namespace reedbar::stage {

/// Changes whenever a file is saved, in place or by renaming another over it.
struct FileStamp {
  std::uint64_t inode, bytes;
  std::int64_t changed_ns;

  bool operator==(const FileStamp&) const = default;
};

/// What the stage needs from the program that runs it: storage, a log, and a way to run slow work. The time comes with
/// each Stage::tick(). What fails throws text::InputError, and the const functions are for any thread.
class Host : public patch::Files {
 public:
  /// Holds the user's presets, circuits and so on. Empty if there is none.
  virtual std::string state_folder() const = 0;

  /// Up to `limit` of the names in a folder, in any order; none if it is missing.
  virtual std::vector<std::string> list(const std::string& folder, std::size_t limit) const = 0;

  /// Nothing unless it is a regular file.
  virtual std::optional<FileStamp> stamp(const std::string& path) const = 0;

  /// Whole or not at all. Makes the folder if need be.
  virtual void write(const std::string& folder, const std::string& name, std::string_view bytes) = 0;
  virtual void remove(const std::string& path) = 0;

  /// Renames a damaged file to a name that is free, and returns that.
  virtual std::string set_aside(const std::string& path) = 0;

  /// The future must wait for the work when it is destroyed, as std::async's does.
  virtual std::future<void> run_in_background(std::function<void()> work) = 0;

  virtual void log_info(std::string_view line) = 0;
  virtual void log_warning(std::string_view line) = 0;
};

inline bool is_ready(const std::future<void>& work) {
  return work.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

}  // namespace reedbar::stage
