#pragma once

#include <lv2/atom/atom.h>
#include <lv2/urid/urid.h>

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <type_traits>

#include "engine/parameters.hpp"
#include "host_features.hpp"

// What the piano and its window tell each other while it plays. These have a fixed size, so that the audio thread can
// make them. Both binaries come from one build, so a body is plain memory.
namespace reedbar::lv2 {

/// By note number.
using HeldKeys = std::bitset<128>;

/// The values that are playing, for a window to show once a program change has set them.
struct HeardValues {
  ParameterValues values;
  std::bitset<parameter_count> overridden;  // Their ports say something else.
};

/// A hand on an overridden control. Writing the port is not enough, since it may hold that value already.
struct HandValue {
  std::uint32_t param;
  float value;
};

/// A note from the window's keyboard. As plain MIDI it would pass for a player's.
struct SoundCheck {
  std::array<std::uint8_t, 3> midi;
  std::array<std::uint8_t, 5> padding{};  // To an atom's 64 bits.
};

/// Wraps a body in an object with one property, since hosts pass objects on.
template <class Body>
class Packet {
  struct Head {
    LV2_Atom_Object object;
    LV2_Atom_Property_Body property;
  };
  static_assert(std::is_trivially_copyable_v<Body>);

 public:
  using Bytes = std::array<std::uint8_t, sizeof(Head) + sizeof(Body)>;

  Packet(const LV2_URID_Map& map, const char* type)
      : head_{{{sizeof(Bytes) - sizeof(LV2_Atom), urid(map, LV2_ATOM__Object)}, {0, urid(map, type)}},
              {urid(map, "urn:reedbar:message:body"), 0, {sizeof(Body), urid(map, LV2_ATOM__Chunk)}}} {}

  Bytes write(const Body& body) const noexcept {
    Bytes bytes;
    std::memcpy(bytes.data(), &head_, sizeof head_);
    std::memcpy(bytes.data() + sizeof head_, &body, sizeof body);
    return bytes;
  }

  std::optional<Body> read(const LV2_Atom& atom) const noexcept {
    if (atom.size != head_.object.atom.size || std::memcmp(&atom, &head_, sizeof head_) != 0) return std::nullopt;
    return read_unaligned<Body>(reinterpret_cast<const std::uint8_t*>(&atom) + sizeof head_);
  }

 private:
  Head head_;
};

struct Packets {
  explicit Packets(const LV2_URID_Map& map)
      : keys(map, "urn:reedbar:message:HeldKeys"),
        heard(map, "urn:reedbar:message:HeardValues"),
        hand(map, "urn:reedbar:message:HandValue"),
        sound_check(map, "urn:reedbar:message:SoundCheck") {}

  Packet<HeldKeys> keys;
  Packet<HeardValues> heard;
  Packet<HandValue> hand;
  Packet<SoundCheck> sound_check;
};

}  // namespace reedbar::lv2
