#include "server/jack/metadata_database.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <fstream>
#include <string>
#include <utility>

namespace reedbar::server {
namespace {

constexpr const char* index_name = "__db.001";

// Anyone may make names in /dev/shm, so links and other users' files are left alone.
bool is_own(const std::filesystem::path& path, mode_t type) {
  struct stat info {};
  return ::lstat(path.c_str(), &info) == 0 && (info.st_mode & S_IFMT) == type && info.st_uid == ::getuid();
}

}  // namespace

MetadataDatabase::MetadataDatabase() : folder_("/dev/shm/jack_db-" + std::to_string(::getuid())) {}

MetadataDatabase::MetadataDatabase(std::filesystem::path folder) : folder_(std::move(folder)) {}

bool MetadataDatabase::is_unfinished() const {
  if (!is_own(folder_, S_IFDIR) || !is_own(folder_ / index_name, S_IFREG)) return false;
  std::ifstream index(folder_ / index_name, std::ios::binary);
  if (!index) return false;

  // The magic number at its start is written last.
  std::array<char, 4> magic{};
  index.read(magic.data(), magic.size());
  return magic == decltype(magic){};
}

bool MetadataDatabase::discard_index() const { return ::unlink((folder_ / index_name).c_str()) == 0; }

}  // namespace reedbar::server
