#pragma once

#include <lv2/atom/atom.h>
#include <lv2/atom/forge.h>
#include <lv2/urid/urid.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "effects/slot/circuit_slot.hpp"

// What the plugin, the host and the window tell each other about the user's circuit file.
namespace reedbar::lv2 {

/// With its header, a path must fit a worker's ring of 4096 bytes.
inline constexpr std::size_t max_path_bytes = 4000;

/// Room for everything that the plugin says about one load.
inline constexpr std::size_t message_port_bytes = 16384;

/// One whole atom.
using Message = std::vector<std::uint8_t>;

/// The file that is playing.
struct CircuitReport {
  effects::CircuitInfo info;
  std::int32_t files_loaded = 0;  // Rises with each file that the user loads, but not with a restored session.
};

/// Why a file did not load.
struct CircuitFault {
  std::string path;
  std::string cause;
};

inline std::span<const std::uint8_t> body_of(const LV2_Atom& atom) noexcept {
  return {reinterpret_cast<const std::uint8_t*>(&atom + 1), atom.size};
}

/// Writes and reads the messages. Reading trusts an atom's own size and nothing inside it.
class Protocol {
 public:
  explicit Protocol(LV2_URID_Map& map);

  // These allocate.
  Message get() const;
  Message set_path(std::string_view path) const;
  Message state_changed() const;
  Message report(const CircuitReport& report) const;
  Message fault(const CircuitFault& fault) const;
  std::optional<CircuitReport> read_report(const LV2_Atom& atom) const;
  std::optional<CircuitFault> read_fault(const LV2_Atom& atom) const;

  // Any thread.
  bool is_get(const LV2_Atom& atom) const noexcept;
  std::optional<std::string_view> read_set_path(const LV2_Atom& atom) const noexcept;

 private:
  class Writer;

  /// Calls `visit(key, value)` for each whole property. False if the atom is not an object of that type.
  template <class Visit>
  bool read_object(const LV2_Atom& atom, LV2_URID type, Visit&& visit) const;

  LV2_Atom_Forge forge_{};
  LV2_URID get_, set_, property_, value_, state_changed_, circuit_file_;
  LV2_URID report_, title_, knob_, switch_, position_, warning_, files_loaded_;
  LV2_URID fault_, cause_;
};

}  // namespace reedbar::lv2
