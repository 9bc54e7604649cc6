#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

// The sound cards, as the kernel lists them.
namespace reedbar::server {

/// From the best to the worst. A HAT was fitted on purpose; a USB card may be just a keyboard's extra.
enum class CardKind { fitted, usb, headphones, last_resort };

struct Card {
  int index = 0;
  std::string id;  // ALSA's short name. Of two like cards, the one that came second has "_1" added.
  int device = 0;  // Its first that can play.
  CardKind kind = CardKind::fitted;
  std::string model;       // The same at every boot: a USB card's maker, product and serial number, or else the id.
  std::string socket;      // Where it is plugged in, which tells like cards apart.
  std::uint64_t life = 0;  // New each time that it is plugged in, however short the gap.

  /// "hw:Device"
  std::string alsa_name() const;
};

/// Where the kernel shows its cards. Tests make folders of their own.
struct CardFolders {
  std::filesystem::path proc = "/proc/asound";
  std::filesystem::path nodes = "/dev/snd";
  std::filesystem::path sys = "/sys/class/sound";
};

/// Those that can play, by index.
std::vector<Card> list_cards(const CardFolders& folders = {});

/// Changes for as long as that process feeds the card. Empty unless its stream is running.
std::string stream_position(const Card& card, int process, const CardFolders& folders = {});

}  // namespace reedbar::server
