#include "stage/backup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "formats/toml_file.hpp"
#include "stage/saved_state.hpp"
#include "text/decode.hpp"
#include "text/file_name.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

using formats::ZipEntry;

constexpr std::string_view backup_label = "reedbar-backup.toml";
constexpr std::string_view backup_label_text = "# A backup of a Reedbar rig. `reedbar restore` reads it.\nformat = 1\n";

// Netlists may include files from folders of their own.
constexpr std::size_t deepest_backed_up_path = 8;

[[noreturn]] void refuse_as_too_large() {
  throw text::InputError(fmt::format("a backup holds at most {} MiB in {} files; remove some impulse responses",
                                     max_backup_bytes >> 20U, max_backup_files));
}

/// One that any disk takes, and that means no other place.
bool is_plain_file_name(std::string_view name) {
  constexpr std::size_t longest = 255;
  const auto is_unfit = [](unsigned char c) { return c < ' ' || c == 0x7f || c == '/' || c == '\\'; };
  return !name.empty() && name.size() <= longest && !name.starts_with('.') && text::is_utf8(name) &&
         std::ranges::none_of(name, is_unfit);
}

bool leaves_its_folder(std::string_view path) {
  const bool has_drive_letter = path.size() > 1 && path[1] == ':';
  return path.starts_with('/') || has_drive_letter || std::ranges::count(text::split(path, '/'), "..") > 0;
}

/// A folder's own entry, or what a file manager adds unasked.
bool is_packing(std::string_view path) {
  const std::string name = text::file_name(path);
  return name.empty() || name.starts_with('.') || path.starts_with("__MACOSX/") || name == "Thumbs.db" ||
         name == "desktop.ini";
}

bool is_in_backed_up_folder(std::string_view path) {
  const std::vector<std::string_view> parts = text::split(path, '/');
  return parts.size() >= 2 && parts.size() <= deepest_backed_up_path &&
         std::ranges::count(backed_up_folders, parts[0]) > 0 && std::ranges::all_of(parts, is_plain_file_name);
}

std::optional<std::string> last_good_state(const Host& host, const std::string& folder) {
  std::optional<text::InputError> damage;
  for (const std::string_view name : state_file_names) {
    const std::string path = fmt::format("{}/{}", folder, name);
    if (!host.stamp(path)) continue;
    try {
      std::string state = host.read(path, max_state_bytes);
      parse_state(state, path);
      return state;
    } catch (const text::InputError& error) {
      if (!damage) damage = error;
    }
  }
  if (damage) throw text::InputError(*damage);
  return std::nullopt;
}

/// The archive's files, with the paths that they have beside the label.
std::vector<ZipEntry> unwrap(std::vector<ZipEntry> entries, const std::string& file) {
  for (ZipEntry& entry : entries) {
    std::ranges::replace(entry.path, '\\', '/');  // As Windows PowerShell writes them.
    if (leaves_its_folder(entry.path)) {
      throw text::InputError({file}, text::in_quotes(entry.path) + " lies outside the state folder");
    }
  }
  std::erase_if(entries, [](const ZipEntry& entry) { return is_packing(entry.path); });
  const auto label =
      std::ranges::find_if(entries, [](const ZipEntry& entry) { return text::file_name(entry.path) == backup_label; });
  if (label == entries.end()) {
    throw text::InputError({file}, fmt::format("it is no backup of Reedbar: it has no {}", backup_label));
  }
  const std::string wrapper = label->path.substr(0, label->path.size() - backup_label.size());
  for (ZipEntry& entry : entries) {
    if (entry.path.starts_with(wrapper)) entry.path.erase(0, wrapper.size());
  }
  // A later format is to be named as the cause, rather than the files that it brings.
  formats::parse_toml(label->bytes, fmt::format("{}: {}", file, backup_label));
  entries.erase(label);
  return entries;
}

}  // namespace

std::vector<ZipEntry> gather_files(const Host& host, const std::string& folder) {
  std::vector<ZipEntry> files;
  std::size_t total_bytes = 0, names_seen = 0;
  std::vector<std::string> folders(backed_up_folders.begin(), backed_up_folders.end());
  for (std::size_t next = 0; next < folders.size(); ++next) {
    for (const std::string& name : host.list(folder + '/' + folders[next], max_backup_files + 1)) {
      if (++names_seen > max_backup_files) refuse_as_too_large();
      const std::string path = folders[next] + '/' + name, whole_path = fmt::format("{}/{}", folder, path);
      if (!is_in_backed_up_folder(path)) continue;  // Hidden, or of a name that the rig cannot use either.
      const auto stamp = host.stamp(whole_path);
      if (!stamp) {
        folders.push_back(path);
        continue;
      }
      if (stamp->bytes > max_backup_bytes - total_bytes) refuse_as_too_large();
      total_bytes += stamp->bytes;
      files.push_back({path, host.read(whole_path, max_backup_bytes)});
    }
  }
  std::ranges::sort(files, {}, &ZipEntry::path);
  return files;
}

Backup gather_backup(const Host& host, const std::string& folder) {
  return {last_good_state(host, folder), gather_files(host, folder)};
}

std::string format_backup(Backup backup) {
  std::vector<ZipEntry> entries{{std::string(backup_label), std::string(backup_label_text)}};
  if (backup.state) entries.push_back({std::string(state_file_names[0]), *std::move(backup.state)});
  for (ZipEntry& entry : backup.files) entries.push_back(std::move(entry));
  if (entries.size() > max_backup_files) refuse_as_too_large();
  std::string archive = formats::format_zip(entries);
  if (archive.size() > max_backup_bytes) refuse_as_too_large();
  return archive;
}

Backup parse_backup(std::string_view bytes, const std::string& file, formats::Inflate inflate) {
  Backup backup;
  std::set<std::string> seen;
  for (ZipEntry& entry : unwrap(formats::parse_zip(bytes, file, {max_backup_files, max_backup_bytes}, inflate), file)) {
    const std::string name = text::in_quotes(entry.path);
    if (!seen.insert(entry.path).second) throw text::InputError({file}, name + " is in it twice");
    if (entry.path == state_file_names[0]) {
      if (entry.bytes.size() > max_state_bytes) throw text::InputError({file}, name + " is too large");
      parse_state(entry.bytes, fmt::format("{}: {}", file, entry.path));
      backup.state = std::move(entry.bytes);
    } else if (is_in_backed_up_folder(entry.path)) {
      backup.files.push_back(std::move(entry));
    } else {
      throw text::InputError({file}, name + " has no place in a backup");
    }
  }
  return backup;
}

}  // namespace reedbar::stage
