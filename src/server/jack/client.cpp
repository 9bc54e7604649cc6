#include "server/jack/client.hpp"

#include <fmt/core.h>
#include <fnmatch.h>
#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <optional>

#include "server/cards/report.hpp"

namespace reedbar::server {
namespace {

std::vector<std::string> take_list(const char** list) {
  std::vector<std::string> names;
  for (const char** name = list; name != nullptr && *name != nullptr; ++name) names.emplace_back(*name);
  if (list != nullptr) jack_free(static_cast<void*>(list));
  return names;
}

std::string environment(const char* name, const char* fallback) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : fallback;
}

// jackd listens on /dev/shm/jack_SERVER_UID_0, or on jack_SERVER_0 when it is open to other users.
std::optional<uid_t> other_users_server() {
  const std::string prefix = "jack_" + environment("JACK_DEFAULT_SERVER", "default") + "_";
  std::error_code error;
  for (std::filesystem::directory_iterator file("/dev/shm", error), end; !error && file != end; file.increment(error)) {
    struct stat info {};
    if (file->path().filename().string().starts_with(prefix) && ::stat(file->path().c_str(), &info) == 0 &&
        S_ISSOCK(info.st_mode) && info.st_uid != ::getuid()) {
      return info.st_uid;
    }
  }
  return std::nullopt;
}

std::string user_name(uid_t user) {
  passwd entry{};
  passwd* found = nullptr;
  std::array<char, 1024> buffer{};
  ::getpwuid_r(user, &entry, buffer.data(), buffer.size(), &found);
  return found != nullptr ? found->pw_name : std::to_string(user);
}

}  // namespace

JackClient open_client(const std::string& name) {
  jack_set_error_function([](const char* /*line*/) {});
  jack_set_info_function([](const char* /*line*/) {});
  return JackClient(jack_client_open(name.c_str(), JackNoStartServer, nullptr));
}

std::string likely_cause_of_no_jack() {
  if (const auto rig = read_card_report();
      rig && environment("JACK_DEFAULT_SERVER", "default") == "default" && !other_users_server()) {
    return "reedbar-jack is " + (rig->playing.empty() ? rig->summary : "running, but its jackd does not answer yet");
  }
  if (const auto owner = other_users_server()) {
    return fmt::format(
        "it seems to belong to the user {}; run as that user, or set JACK_PROMISCUOUS_SERVER=jack as on Patchbox and "
        "MODEP",
        user_name(*owner));
  }
  std::error_code error;
  if (std::filesystem::exists(environment("XDG_RUNTIME_DIR", "/run") + "/pipewire-0", error)) {
    return "PipeWire is running, so start Reedbar through it: pw-jack reedbar serve";
  }
  return "no server is running; start jackd, with JACK_NO_AUDIO_RESERVATION=1 if there is no desktop";
}

std::vector<std::string> port_names(jack_client_t* client, const char* type, unsigned long flags) {
  return take_list(jack_get_ports(client, nullptr, type, flags));
}

std::vector<std::string> connections_of(jack_client_t* client, const jack_port_t* port) {
  return take_list(jack_port_get_all_connections(client, port));
}

std::vector<std::string> names_of_port(jack_client_t* client, const std::string& port) {
  std::vector<std::string> names{port};
  const jack_port_t* found = jack_port_by_name(client, port.c_str());
  std::vector<char> first(jack_port_name_size() + 1), second(first.size());
  const std::array aliases{first.data(), second.data()};
  const int count = found != nullptr ? jack_port_get_aliases(found, aliases.data()) : 0;
  for (int i = 0; i < count; ++i) names.emplace_back(aliases.at(i));
  return names;
}

// PipeWire's names hold brackets, which a pattern would take for a set of letters.
bool port_matches(jack_client_t* client, const std::string& port, const std::vector<std::string>& patterns) {
  for (const std::string& name : names_of_port(client, port)) {
    for (const std::string& pattern : patterns) {
      if (name == pattern || ::fnmatch(pattern.c_str(), name.c_str(), FNM_CASEFOLD) == 0) return true;
    }
  }
  return false;
}

std::string device_name(jack_client_t* client, const std::string& port) {
  return port.starts_with("system") ? names_of_port(client, port).back() : port;
}

bool is_midi_through(const std::string& device_name) {
  return ::fnmatch("*Midi?Through*", device_name.c_str(), 0) == 0;
}

}  // namespace reedbar::server
