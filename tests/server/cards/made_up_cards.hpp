#pragma once

#include <filesystem>
#include <string>

#include "server/cards/card.hpp"
#include "support/scratch.hpp"

namespace reedbar::test {

/// The kernel's folders, laid out as it lays them out.
struct MadeUpCards {
  MadeUpCards() { scratch.write("snd/timer", ""); }

  void plug(int index, const std::string& id, const std::string& usb_id = "", int device = 0) const {
    const std::string card = "asound/card" + std::to_string(index);
    scratch.write(card + "/id", id + '\n');
    if (!usb_id.empty()) scratch.write(card + "/usbid", usb_id + '\n');
    if (device >= 0) scratch.write(card + "/pcm" + std::to_string(device) + "p/sub0/status", "closed\n");
    // Made beside the old node and renamed over it, so that it has another inode.
    std::filesystem::rename(scratch.write("node", ""), node(index));
  }
  void pull(int index) const { std::filesystem::remove(node(index)); }
  std::string node(int index) const { return scratch.path("snd/controlC" + std::to_string(index)); }

  Scratch scratch;
  server::CardFolders folders{scratch.path("asound"), scratch.path("snd"), scratch.path("sys")};
};

}  // namespace reedbar::test
