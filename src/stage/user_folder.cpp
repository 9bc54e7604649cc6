#include "stage/user_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "stage/undo.hpp"
#include "text/decode.hpp"
#include "text/file_name.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

constexpr std::size_t max_name_bytes = 64;

// Why the name will not do, or "".
std::string_view fault_in(std::string_view name) {
  if (name.empty()) return "it is empty";
  if (name.size() > max_name_bytes) return "it is longer than 64 bytes";
  if (name.find_first_of("/\\") != std::string_view::npos) return "a name is not a path, and holds no / or \\";
  if (name.starts_with('.')) return "it starts with a dot";
  if (!text::is_utf8(name)) return "it is not UTF-8";
  const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7f; };
  return std::ranges::any_of(name, is_control) ? "it holds a control character" : "";
}

}  // namespace

std::string require_name(std::string_view name) {
  const std::string_view fault = fault_in(text::trimmed(name));
  if (!fault.empty()) throw text::InputError(fmt::format("{} will not do as a name: {}", text::in_quotes(name), fault));
  return std::string(text::trimmed(name));
}

UserFolder::UserFolder(Host& host, std::string noun, std::string extensions)
    : host_(host), noun_(std::move(noun)), extensions_(std::move(extensions)) {
  std::string plural = noun_ + 's';
  std::erase(plural, ' ');
  if (const std::string state = host.state_folder(); !state.empty()) {
    folder_ = state + (state.ends_with('/') ? "" : "/") + plural;
  }
  refresh();
}

bool UserFolder::refresh() {
  constexpr std::size_t max_files_looked_at = 16 * max_files;
  std::vector<Entry> found;
  for (const std::string& full_name : host_.list(folder_, max_files_looked_at)) {
    const std::string name = without_extension(full_name), path = folder_ + '/' + full_name;
    if (name == full_name || !fault_in(name).empty()) continue;
    if (const auto stamp = host_.stamp(path)) found.push_back({name, path, *stamp});
  }
  std::ranges::sort(found, {}, [this](const Entry& entry) {
    const std::size_t rank = text::extension_among(entry.file, extensions_).data() - extensions_.data();
    return std::tuple(text::lower_case(entry.name), entry.name, rank);
  });
  const auto same_name = [](const Entry& a, const Entry& b) { return a.name == b.name; };
  found.erase(std::unique(found.begin(), found.end(), same_name), found.end());
  if (found.size() > max_files) found.resize(max_files);
  return std::exchange(entries_, found) != found;
}

std::vector<std::string> UserFolder::names() const {
  std::vector<std::string> names(entries_.size());
  std::ranges::transform(entries_, names.begin(), &Entry::name);
  return names;
}

const UserFolder::Entry* UserFolder::find(std::string_view name) {
  const std::string whole = require_name(name);
  const std::string stem = without_extension(whole);
  refresh();
  const Entry* close = nullptr;
  for (const Entry& entry : entries_) {
    if (entry.name == whole) return &entry;
    if (text::equal_ignoring_case(entry.name, stem)) close = &entry;
  }
  return close;
}

UserFolder::Entry UserFolder::require(std::string_view name) {
  if (const Entry* entry = find(name)) return *entry;
  std::vector<std::string_view> known(entries_.size());
  std::ranges::transform(entries_, known.begin(), &Entry::name);
  throw text::InputError(fmt::format("there is no {} {} in {}{}", noun_, text::in_quotes(name),
                                     folder_.empty() ? "a state folder" : folder_, text::suggestion(name, known)));
}

void UserFolder::write(std::string_view name, std::string_view bytes, std::string_view extension) {
  if (extension.empty()) extension = text::split(extensions_, ' ')[0];
  const Entry* old = find(name);
  if (old == nullptr && entries_.size() >= max_files) {
    throw text::InputError(fmt::format("there are {} {}s, which is the limit; delete one", max_files, noun_));
  }
  host_.write(folder_,
              old != nullptr ? text::file_name(old->file) : without_extension(require_name(name)).append(extension),
              bytes);
  refresh();
}

void UserFolder::remove(std::string_view name) {
  host_.remove(require(name).file);
  refresh();
}

std::function<void()> UserFolder::take_out(std::string_view name) {
  constexpr std::size_t max_kept_bytes = 1 << 20;  // As much as any reader of these files takes.
  const Entry entry = require(name);
  std::function<void()> put_back;
  try {
    put_back = [this, entry, bytes = host_.read(entry.file, max_kept_bytes)] {
      const Entry* other = find(entry.name);
      if (host_.stamp(entry.file) || (other != nullptr && text::equal_ignoring_case(other->file, entry.file))) {
        throw text::InputError(fmt::format("there is a new {} {} in its way", noun_, text::in_quotes(entry.name)));
      }
      host_.write(folder_, text::file_name(entry.file), bytes);
      refresh();
    };
  } catch (const text::InputError& error) {
    host_.log_warning(std::string(error.what()) + "; its removal cannot be undone");
  }
  remove(name);
  return put_back;
}

void UserFolder::remove(std::string_view name, Undo& undo) {
  std::string what = fmt::format("the {} {}", noun_, text::in_quotes(require(name).name));
  if (auto put_back = take_out(name)) undo.add(std::move(what), std::move(put_back));
}

std::string UserFolder::without_extension(const std::string& name) const {
  return name.substr(0, name.size() - text::extension_among(name, extensions_).size());
}

}  // namespace reedbar::stage
