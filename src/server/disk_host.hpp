#pragma once

#include <filesystem>
#include <utility>

#include "server/stage_names.hpp"
#include "stage/host.hpp"

namespace reedbar::server {

/// The stage's host on a real machine: the disk, threads and the log.
class DiskHost final : public Host {
 public:
  explicit DiskHost(std::filesystem::path state_folder) : state_folder_(std::move(state_folder)) {}

  std::string read(const std::string& path, std::size_t max_bytes) const override;
  bool exists(const std::string& path) const override;
  std::optional<std::string> read_beside(const std::string& file, const std::string& relative_name,
                                         std::size_t max_bytes) const override;
  std::string state_folder() const override { return state_folder_; }
  std::vector<std::string> list(const std::string& folder, std::size_t limit) const override;
  std::optional<FileStamp> stamp(const std::string& path) const override;
  void write(const std::string& folder, const std::string& name, std::string_view bytes) override;
  void remove(const std::string& path) override;
  std::string set_aside(const std::string& path) override;
  std::future<void> run_in_background(std::function<void()> work) override;
  void log_info(std::string_view line) override;
  void log_warning(std::string_view line) override;

 private:
  std::filesystem::path state_folder_;
};

/// Nothing unless it is a regular file.
std::optional<FileStamp> stamp_of(const std::filesystem::path& file);

/// Renames a damaged file to a name that is free, and returns that. Throws text::InputError.
std::filesystem::path set_aside(const std::filesystem::path& file);

/// Makes the folder and those above it. Throws text::InputError.
void make_folder(const std::filesystem::path& folder);

}  // namespace reedbar::server
