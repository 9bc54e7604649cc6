#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "stage/host.hpp"

namespace reedbar::browser {

/// A state folder in memory. The script is told of each change in it, and keeps a copy for the next visit.
class MemoryHost final : public stage::Host {
 public:
  static constexpr std::string_view folder = "browser";

  /// A file that is stored already, or is not to be.
  void put(const std::string& path, std::string bytes);

  std::string read(const std::string& path, std::size_t max_bytes) const override;
  bool exists(const std::string& path) const override { return files_.contains(path); }
  std::optional<std::string> read_beside(const std::string& file, const std::string& relative_name,
                                         std::size_t max_bytes) const override;
  std::string state_folder() const override { return std::string(folder); }
  std::vector<std::string> list(const std::string& parent, std::size_t limit) const override;
  std::optional<stage::FileStamp> stamp(const std::string& path) const override;
  void write(const std::string& parent, const std::string& name, std::string_view bytes) override;
  void remove(const std::string& path) override;
  std::string set_aside(const std::string& path) override;

  /// There is one thread, so the work is done on return. The sound is elsewhere, and goes on.
  std::future<void> run_in_background(std::function<void()> work) override;

  void log_info(std::string_view /*line*/) override {}
  void log_warning(std::string_view line) override;

 private:
  struct File {
    std::string bytes;
    std::uint64_t serial;
  };

  std::map<std::string, File> files_;
  std::uint64_t serials_ = 0;
};

}  // namespace reedbar::browser
