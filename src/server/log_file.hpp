#pragma once

#include <condition_variable>
#include <cstddef>
#include <filesystem>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace reedbar::server {

/// While one exists, the log also goes to rig.log in the state folder, since a Pi keeps its journal in RAM. The server
/// and reedbar-jack share the file. A full one becomes rig.old.log, so the two stay within twice `max_bytes`.
/// A folder that cannot be written is passed over in silence: the journal still has every line.
class LogFile {
 public:
  static constexpr std::size_t max_bytes = 128 << 10;
  static constexpr std::string_view name = "rig.log", older_name = "rig.old.log";

  explicit LogFile(std::filesystem::path state_folder);

  /// Writes what is still waiting.
  ~LogFile();
  LogFile(const LogFile&) = delete;
  LogFile& operator=(const LogFile&) = delete;

  /// Adds the time to a line, and leaves it for the file's own thread, so that nobody waits for the card. Any thread.
  static void add(std::string_view line);

 private:
  void write_until_closed();

  std::filesystem::path folder_;
  std::condition_variable changed_;
  std::string waiting_;
  bool closing_ = false;
  std::thread writer_;
};

/// The newest warnings in those files, oldest first.
std::vector<std::string> last_warnings(const std::filesystem::path& state_folder, std::size_t count);

}  // namespace reedbar::server
