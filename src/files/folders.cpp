#include "files/folders.hpp"

#include <cstdlib>
#include <string_view>

namespace reedbar::files {
namespace {

// The XDG specification has relative paths ignored.
std::filesystem::path absolute_from_environment(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr && value[0] == '/' ? value : "";
}

std::filesystem::path xdg_folder(const char* variable, const char* under_home) {
  if (const auto base = absolute_from_environment(variable); !base.empty()) return base / "reedbar";
  const auto home = absolute_from_environment("HOME");
  return home.empty() ? home : home / under_home / "reedbar";
}

}  // namespace

std::filesystem::path default_config_folder() { return xdg_folder("XDG_CONFIG_HOME", ".config"); }

std::filesystem::path state_folder(const std::filesystem::path& given) {
  if (!given.empty()) return given;
  const std::string from_systemd = absolute_from_environment("STATE_DIRECTORY");
  if (!from_systemd.empty()) return from_systemd.substr(0, from_systemd.find(':'));
  return xdg_folder("XDG_STATE_HOME", ".local/state");
}

}  // namespace reedbar::files
