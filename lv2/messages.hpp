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

#include "catalogue.hpp"
#include "effects/slot/pedal.hpp"

// What the plugin, the host and the window tell each other about the user's files and the tempo.
namespace reedbar::lv2 {

/// With its header, a path must fit a worker's ring of 4096 bytes.
inline constexpr std::size_t max_path_bytes = 4000;

/// Room for everything that the plugin says about one load.
inline constexpr std::size_t message_port_bytes = 16384;

/// One whole atom.
using Message = std::vector<std::uint8_t>;

/// The file that is playing.
struct FileReport {
  effects::CircuitInfo info;      // Only a netlist has knobs. A scale's title is its mapping's name.
  std::int32_t files_loaded = 0;  // Rises with each file that the user loads, but not with a restored session.
  Asset asset = Asset::circuit;
};

/// Why a file did not load.
struct FileFault {
  std::string path;
  std::string cause;
  Asset asset = Asset::circuit;
};

/// Asks for a file, or says which is loaded. The path is empty for none.
struct SetPath {
  Asset asset;
  std::string_view path;
};

struct Transport {
  double quarters_per_minute = 0;
  std::optional<double> position;  // In quarter notes, while the song runs.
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
  Message set_path(std::string_view path, Asset asset = Asset::circuit) const;
  Message state_changed() const;
  Message report(const FileReport& report) const;
  Message fault(const FileFault& fault) const;
  std::optional<FileReport> read_report(const LV2_Atom& atom) const;
  std::optional<FileFault> read_fault(const LV2_Atom& atom) const;

  // Any thread.
  bool is_get(const LV2_Atom& atom) const noexcept;
  std::optional<SetPath> read_set_path(const LV2_Atom& atom) const noexcept;
  std::optional<Transport> read_transport(const LV2_Atom& atom) const noexcept;

 private:
  class Writer;

  /// Calls `visit(key, value)` for each whole property. False if the atom is not an object of that type.
  template <class Visit>
  bool read_object(const LV2_Atom& atom, LV2_URID type, Visit&& visit) const;

  std::optional<Asset> asset_in(const LV2_Atom& atom) const noexcept;
  std::optional<double> number_in(const LV2_Atom& atom) const noexcept;

  LV2_Atom_Forge forge_{};
  LV2_URID get_, set_, property_, value_, state_changed_;
  LV2_URID report_, title_, knob_, switch_, position_, warning_, files_loaded_;
  LV2_URID fault_, cause_, path_;
  LV2_URID time_position_, tempo_, speed_, bar_, bar_beat_, beats_per_bar_, beat_unit_;
  PerAsset<LV2_URID> files_;
};

}  // namespace reedbar::lv2
