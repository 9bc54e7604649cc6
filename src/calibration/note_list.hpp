#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::calibration {

inline constexpr std::size_t max_note_list_bytes = 256 << 10;
inline constexpr std::size_t max_notes = 512;

/// How hard a note was played: a name, and the MIDI velocities that it may stand for.
struct Layer {
  std::string name;
  double softest = 0;
  double hardest = 0;
};

struct ListedNote {
  std::string file;
  int key = 0;
  Layer layer;
  int line = 0;

  // What may be known of a recording. Those that give their gain are at their true level.
  std::optional<double> lowpass_hz{}, gain_db{};

  // What a table gives in place of a recording.
  std::vector<double> harmonics_db{};  // From the second up, against the fundamental.
  std::optional<double> decay_db_per_s{}, peak_dbfs{};
};

/// Reads a table with the columns key, layer, and either file or h2_db, as a spreadsheet saves it. A key is a MIDI
/// number or a name, with C4 for 60. A layer is a dynamic from pp to ff, low, mid, high, or a MIDI velocity. Throws
/// text::InputError with the line.
std::vector<ListedNote> parse_note_list(std::string_view bytes, const std::string& file);

}  // namespace reedbar::calibration
