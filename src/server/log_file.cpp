#include "server/log_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <ctime>
#include <fstream>
#include <utility>

#include "server/descriptor.hpp"

namespace reedbar::server {
namespace {

constexpr std::size_t max_waiting_bytes = LogFile::max_bytes / 4;
constexpr std::size_t max_line_bytes = 1000;

// Spares an SD card when lines come thick and fast.
constexpr std::chrono::seconds pause_between_writes{1};

std::mutex log_file_mutex;  // Guards the pointer, and the file's queue.
LogFile* open_log_file = nullptr;

std::string local_time() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%F %T ", ::localtime_r(&now, &parts));
  return text.data();
}

void append_durably(const std::filesystem::path& folder, const std::string& lines) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  const Descriptor lock(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!lock || ::flock(lock.get(), LOCK_EX) != 0) return;
  const std::filesystem::path path = folder / LogFile::name;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (!error && size + lines.size() > LogFile::max_bytes) {
    std::filesystem::rename(path, folder / LogFile::older_name, error);
    if (error) return;
  }
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666));
  if (!file || ::write(file.get(), lines.data(), lines.size()) < 0) return;
  ::fdatasync(file.get());
  ::fsync(lock.get());
}

}  // namespace

LogFile::LogFile(std::filesystem::path state_folder) : folder_(std::move(state_folder)) {
  if (folder_.empty()) return;
  writer_ = std::thread([this] { write_until_closed(); });
  const std::scoped_lock lock(log_file_mutex);
  open_log_file = this;
}

LogFile::~LogFile() {
  if (!writer_.joinable()) return;
  {
    const std::scoped_lock lock(log_file_mutex);
    open_log_file = nullptr;
    closing_ = true;
  }
  changed_.notify_all();
  writer_.join();
}

void LogFile::add(std::string_view line) {
  const std::scoped_lock lock(log_file_mutex);
  if (open_log_file == nullptr || open_log_file->waiting_.size() > max_waiting_bytes) return;
  open_log_file->waiting_.append(local_time()).append(line.substr(0, max_line_bytes)) += '\n';
  open_log_file->changed_.notify_all();
}

void LogFile::write_until_closed() {
  std::unique_lock lock(log_file_mutex);
  while (!closing_ || !waiting_.empty()) {
    changed_.wait(lock, [this] { return closing_ || !waiting_.empty(); });
    const std::string lines = std::exchange(waiting_, {});
    lock.unlock();
    if (!lines.empty()) append_durably(folder_, lines);
    lock.lock();
    changed_.wait_for(lock, pause_between_writes, [this] { return closing_; });
  }
}

std::vector<std::string> last_warnings(const std::filesystem::path& state_folder, std::size_t count) {
  std::vector<std::string> warnings;
  for (const std::string_view name : {LogFile::older_name, LogFile::name}) {
    std::ifstream file(state_folder / name);
    for (std::string line; std::getline(file, line);) {
      if (line.find(": warning: ") != std::string::npos) warnings.push_back(line);
      if (warnings.size() > count) warnings.erase(warnings.begin());
    }
  }
  return warnings;
}

}  // namespace reedbar::server
