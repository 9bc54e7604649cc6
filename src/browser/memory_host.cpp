#include "browser/memory_host.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "browser/script.hpp"
#include "text/words.hpp"

namespace reedbar::browser {

void MemoryHost::put(const std::string& path, std::string bytes) { files_[path] = {std::move(bytes), ++serials_}; }

std::string MemoryHost::read(const std::string& path, std::size_t max_bytes) const {
  const auto file = files_.find(path);
  if (file == files_.end()) throw text::InputError({path}, "there is no such file");
  if (file->second.bytes.size() > max_bytes) {
    throw text::InputError({path}, fmt::format("it is larger than the limit of {} KiB", max_bytes >> 10U));
  }
  return file->second.bytes;
}

// Decks from Windows spell their files' names in any case.
std::optional<std::string> MemoryHost::read_beside(const std::string& file, const std::string& relative_name,
                                                   std::size_t max_bytes) const {
  std::string path = file.substr(0, file.rfind('/'));
  for (const std::string_view part : text::split(relative_name, '/')) {
    if (!part.empty() && part != ".") path.append("/").append(part);
  }
  if (exists(path)) return read(path, max_bytes);
  const auto alike =
      std::ranges::find_if(files_, [&](const auto& entry) { return text::equal_ignoring_case(entry.first, path); });
  return alike != files_.end() ? std::optional(read(alike->first, max_bytes)) : std::nullopt;
}

std::vector<std::string> MemoryHost::list(const std::string& parent, std::size_t limit) const {
  const std::string prefix = parent + '/';
  std::vector<std::string> names;
  for (auto file = files_.lower_bound(prefix);
       file != files_.end() && file->first.starts_with(prefix) && names.size() < limit; ++file) {
    std::string name = file->first.substr(prefix.size(), file->first.find('/', prefix.size()) - prefix.size());
    if (names.empty() || names.back() != name) names.push_back(std::move(name));
  }
  return names;
}

std::optional<stage::FileStamp> MemoryHost::stamp(const std::string& path) const {
  const auto file = files_.find(path);
  if (file == files_.end()) return std::nullopt;
  return stage::FileStamp{file->second.serial, file->second.bytes.size(), 0};
}

void MemoryHost::write(const std::string& parent, const std::string& name, std::string_view bytes) {
  const std::string path = parent + '/' + name;
  script::give(script::Channel::file, (path + '\0').append(bytes));
  put(path, std::string(bytes));
}

void MemoryHost::remove(const std::string& path) {
  script::give(script::Channel::removal, path);
  files_.erase(path);
}

std::string MemoryHost::set_aside(const std::string& path) {
  std::string aside;
  for (int number = 1; aside.empty() || exists(aside); ++number) aside = fmt::format("{}.damaged-{}", path, number);
  const std::size_t slash = aside.rfind('/');
  write(aside.substr(0, slash), aside.substr(slash + 1), read(path, SIZE_MAX));
  remove(path);
  return aside;
}

std::future<void> MemoryHost::run_in_background(std::function<void()> work) {
  std::packaged_task<void()> task(std::move(work));
  task();
  return task.get_future();
}

void MemoryHost::log_warning(std::string_view line) { script::give(script::Channel::warning, line); }

}  // namespace reedbar::browser
