#pragma once

#include <cstddef>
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
};

/// Reads a table with the columns file, key and layer, as a spreadsheet saves it. A key is a MIDI number or a name,
/// with C4 for 60. A layer is a dynamic from pp to ff, or a MIDI velocity. Throws text::InputError with the line.
std::vector<ListedNote> parse_note_list(std::string_view bytes, const std::string& file);

/// "C#4" for 61.
std::string key_name(int key);

}  // namespace reedbar::calibration
