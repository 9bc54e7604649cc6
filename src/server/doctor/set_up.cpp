#include <fmt/core.h>
#include <unistd.h>

#include "files/disk.hpp"
#include "server/disk_host.hpp"
#include "server/doctor/findings.hpp"
#include "server/log_file.hpp"
#include "server/net/allow_list.hpp"
#include "server/web/pin.hpp"
#include "stage/stage.hpp"
#include "text/decode.hpp"

namespace reedbar::server {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t least_free_bytes = 1 << 20;

// The state folder itself is made at the first save.
fs::path nearest_existing(fs::path folder) {
  std::error_code error;
  for (folder = fs::absolute(folder, error); folder.has_relative_path() && !fs::exists(folder, error);) {
    folder = folder.parent_path();
  }
  return folder;
}

Finding check_pin(const Settings& settings) try {
  if (!settings.network.pin.empty()) return {"PIN", settings.network.pin};
  return {"PIN", stored_pin(settings.state_folder).value_or("none yet; the server makes one when it first starts")};
} catch (const text::InputError& error) {
  return {"PIN", error.what(), "ask as the user that runs the server, or restart it for a new PIN"};
}

// Where a phone can reach the server.
std::vector<IpAddress> reachable_addresses(const IpAddress& listen) {
  if (!listen.is_any()) return {listen};
  std::vector<IpAddress> addresses;
  for (const Subnet& subnet : attached_subnets()) {
    if (subnet.address.is_v4()) addresses.push_back(subnet.address);
  }
  return addresses;
}

}  // namespace

Findings check_configured_sound(const Settings& settings) {
  DiskHost host(settings.state_folder);
  Stage stage(host, [](const Message& /*feedback*/) {});
  Findings findings;
  for (const std::string& cause : stage.start_with(settings.configured_sound, Stage::OnError::skip)) {
    findings.push_back(
        {"Configuration", cause, "correct it, or the key under [sound] that names it; the rig plays without it"});
  }
  return findings;
}

Findings check_state_folder(const fs::path& folder) {
  if (folder.empty()) return {{"State", "there is no folder for it, so nothing is remembered", "give --state-dir"}};
  const fs::path existing = nearest_existing(folder);
  std::error_code error;
  if (existing == fs::path(rig_state_folder).parent_path() &&
      folder.filename() == fs::path(rig_state_folder).filename()) {
    return {{"State", folder.string() + ", which systemd makes when the service first starts"}};
  }
  if (!fs::is_directory(existing, error) || ::access(existing.c_str(), W_OK) != 0) {
    return {{"State", existing.string() + " cannot be written, so nothing is remembered",
             "make it writable, or give another --state-dir"}};
  }
  if (fs::space(existing, error).available < least_free_bytes) {
    return {{"State", folder.string() + " is on a full card", "delete something: sudo journalctl --vacuum-size=20M"}};
  }
  try {
    const fs::path file = folder / "state.toml";
    if (stamp_of(file)) parse_state(files::read_bytes(file, text::max_document_bytes), file.string());
  } catch (const text::InputError& damage) {
    return {{"State", damage.what(), "correct it, or let the server set it aside and use the last good copy"}};
  }
  return {{"State", folder.string()}};
}

Findings check_log(const fs::path& state_folder) {
  constexpr std::size_t shown_warnings = 5;
  if (state_folder.empty() || !stamp_of(state_folder / LogFile::name)) return {};
  Findings findings{{"Log", (state_folder / LogFile::name).string()}};
  for (const std::string& line : last_warnings(state_folder, shown_warnings)) findings.push_back({"  earlier", line});
  return findings;
}

Findings check_network(const Settings& settings) {
  const NetworkSettings& network = settings.network;
  Findings findings;
  if (network.listen_address().is_loopback()) {
    findings.push_back({"Network", "this machine only; 'lan = true' under [network] lets a phone in"});
  } else if (!network.lan && network.allow.empty()) {
    findings.push_back(
        {"Network", "it listens beyond this machine but allows nobody", "set 'allow' or 'lan' under [network]"});
  }
  for (const IpAddress& address : reachable_addresses(network.listen_address())) {
    if (network.osc_port != 0) findings.push_back({"OSC", Endpoint{address, network.osc_port}.text()});
    if (network.http_port != 0) {
      findings.push_back({"Web remote", "http://" + Endpoint{address, network.http_port}.text()});
    }
  }
  if (network.http_port != 0) findings.push_back(check_pin(settings));
  return findings;
}

}  // namespace reedbar::server
