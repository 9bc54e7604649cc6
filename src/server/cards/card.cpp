#include "server/cards/card.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "server/kernel_file.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

namespace fs = std::filesystem;

/// The entries called PREFIX, a number and SUFFIX, by number. A card may go while it is being read.
std::map<int, fs::path> numbered(const fs::path& folder, std::string_view prefix, std::string_view suffix = "") {
  std::map<int, fs::path> found;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (!name.starts_with(prefix) || !name.ends_with(suffix)) continue;
    const auto number = text::parse_integer(name.substr(prefix.size(), name.size() - prefix.size() - suffix.size()));
    if (number) found[static_cast<int>(*number)] = entry->path();
  }
  return found;
}

CardKind kind_of(const std::string& id, bool usb) {
  const bool is_old_pi_hdmi = id == "b1" || id == "b2";
  const bool is_no_card = id == "Loopback" || id == "Dummy" || id == "pcsp";
  if (text::lower_case(id).find("hdmi") != std::string::npos || is_old_pi_hdmi || is_no_card) {
    return CardKind::last_resort;
  }
  if (usb) return CardKind::usb;
  return id == "Headphones" ? CardKind::headphones : CardKind::fitted;
}

}  // namespace

std::string Card::alsa_name() const { return "hw:" + id + (device == 0 ? "" : ',' + std::to_string(device)); }

std::vector<Card> list_cards(const CardFolders& folders) {
  std::vector<Card> cards;
  for (const auto& [index, folder] : numbered(folders.proc, "card")) {
    const std::string id = first_line(folder / "id"), usb_id = first_line(folder / "usbid");
    const auto devices = numbered(folder, "pcm", "p");
    // The control node is made last and removed first, and the kernel gives each new one a new inode.
    struct stat control {};
    const fs::path node = folders.nodes / ("controlC" + std::to_string(index));
    if (id.empty() || devices.empty() || ::stat(node.c_str(), &control) != 0) continue;

    const fs::path device = folders.sys / folder.filename() / "device";
    std::error_code no_link;
    cards.push_back({.index = index,
                     .id = id,
                     .device = devices.begin()->first,
                     .kind = kind_of(id, !usb_id.empty()),
                     .model = usb_id.empty() ? id : text::printable(usb_id + ' ' + first_line(device / "../serial")),
                     .socket = fs::read_symlink(device, no_link).filename(),
                     .life = control.st_ino});
  }
  return cards;
}

std::string stream_position(const Card& card, int process, const CardFolders& folders) {
  const fs::path device =
      folders.proc / ("card" + std::to_string(card.index)) / ("pcm" + std::to_string(card.device) + 'p');
  for (const auto& stream : numbered(device, "sub")) {
    std::map<std::string, std::string> status;
    std::ifstream file(stream.second / "status");
    for (std::string line; std::getline(file, line);) {
      const auto fields = text::split(line, ':');
      if (fields.size() == 2) status[std::string(text::trimmed(fields[0]))] = text::trimmed(fields[1]);
    }
    if (status["owner_pid"] != std::to_string(process) || status["state"] != "RUNNING") continue;
    return status["trigger_time"] + ' ' + status["hw_ptr"];  // An xrun starts the count again, at a new time.
  }
  return "";
}

}  // namespace reedbar::server
