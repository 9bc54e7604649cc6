#pragma once

#include <filesystem>

namespace reedbar::server {

/// The Berkeley DB in which libjack keeps properties of clients and ports, one for all of a user's servers. If its
/// making is cut short, by a kill or a full /dev/shm, every later start of jackd or a client waits 18 s for it to be
/// finished, until the next boot. That is longer than the watchdog allows.
class MetadataDatabase {
 public:
  /// This user's.
  MetadataDatabase();
  explicit MetadataDatabase(std::filesystem::path folder);

  /// Also true for the instant in which another process is making it, so ask twice before discarding it.
  bool is_unfinished() const;

  /// Removes the index that libjack waits for, which it then makes anew. False if that cannot be done.
  bool discard_index() const;

  const std::filesystem::path& folder() const { return folder_; }

 private:
  std::filesystem::path folder_;
};

}  // namespace reedbar::server
