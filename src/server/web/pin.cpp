#include "server/web/pin.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <random>

#include "files/disk.hpp"
#include "formats/toml_file.hpp"
#include "server/disk_host.hpp"
#include "server/log.hpp"
#include "text/decode.hpp"

namespace reedbar::server {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view file_name = "remote.toml";

std::string random_digits() {
  std::random_device entropy;
  return fmt::format("{:06}", std::uniform_int_distribution(0, 999'999)(entropy));
}

void store(const fs::path& path, const std::string& digits) {
  make_folder(path.parent_path());
  files::AtomicFile file(path);
  fchmod(file.descriptor(), S_IRUSR | S_IWUSR);
  file.write(
      fmt::format("# The web remote's PIN. Delete this file for a new one.\nformat = 1\npin = \"{}\"\n", digits));
  file.commit();
}

std::optional<std::string> read_or_set_aside(const fs::path& state_folder) {
  try {
    return stored_pin(state_folder);
  } catch (const text::InputError& damage) {
    set_aside(state_folder / file_name);
    log_warning(fmt::format("{}; the web remote has a new PIN, which 'reedbar doctor' shows", damage.what()));
    return std::nullopt;
  }
}

}  // namespace

bool is_valid_pin(std::string_view pin) {
  return pin.size() >= 4 && pin.size() <= 12 && pin.find_first_not_of("0123456789") == std::string_view::npos;
}

std::optional<std::string> stored_pin(const fs::path& state_folder) {
  if (state_folder.empty()) return std::nullopt;
  const fs::path path = state_folder / file_name;
  std::error_code reported_by_the_read;
  if (fs::status(path, reported_by_the_read).type() == fs::file_type::not_found) return std::nullopt;
  const toml::table table = formats::parse_toml(files::read_bytes(path, text::max_document_bytes), path.string());
  std::string digits = table["pin"].value_or("");
  if (!is_valid_pin(digits)) throw text::InputError({path.string()}, "pin must be 4 to 12 digits, in quotes");
  return digits;
}

std::string establish_pin(const fs::path& state_folder) {
  const fs::path path = state_folder / file_name;
  std::string digits = random_digits();
  try {
    if (auto kept = read_or_set_aside(state_folder)) return *std::move(kept);
    store(path, digits);
  } catch (const text::InputError& failure) {
    log_warning(fmt::format("{}; until the next start the web remote's PIN is {}", failure.what(), digits));
  }
  return digits;
}

}  // namespace reedbar::server
