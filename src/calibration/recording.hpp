#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "calibration/levels.hpp"
#include "calibration/note_list.hpp"

namespace reedbar::calibration {

/// One real note, as it was measured here or is given in a table.
struct Note {
  int key = 0;
  Layer layer;
  Grid grid;
  Cells levels_db;
  std::optional<double> peak_db{};         // At one gain for all notes that have it.
  std::optional<double> decay_db_per_s{};  // The fundamental's, where the levels do not show it.
};

/// Finds the note in `audio`, checks that it is that key, and measures it. Throws text::InputError with the cause.
Note measure_note(int key, const Layer& layer, std::vector<float> audio, double sample_rate,
                  double top_hz = usual_top_hz);

/// Reads a note list and measures its recordings, whose names are relative to its folder. Throws text::InputError,
/// naming the list's line. A recording that is too short is left out, with a warning.
std::vector<Note> read_notes(const std::filesystem::path& list, const std::function<void(const std::string&)>& warn);

}  // namespace reedbar::calibration
