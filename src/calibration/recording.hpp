#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "calibration/levels.hpp"
#include "calibration/note_list.hpp"

namespace reedbar::calibration {

/// One recorded note, measured.
struct Note {
  int key = 0;
  Layer layer;
  Grid grid;
  Cells levels_db;
};

/// Finds the note in `audio`, checks that it is that key, and measures it. Throws text::InputError with the cause.
Note measure_note(int key, const Layer& layer, std::vector<float> audio, double sample_rate);

/// Reads a note list and measures its recordings, whose names are relative to its folder. Throws text::InputError,
/// naming the list's line.
std::vector<Note> read_notes(const std::filesystem::path& list);

}  // namespace reedbar::calibration
