#pragma once

#include "calibration/recording.hpp"
#include "piano/voicing.hpp"

// The engine's own reed, pickup, plate and preamp in closed form: a thousand times quicker than playing the note.
namespace reedbar::calibration {

struct NoteModel {
  piano::Traits traits;
  piano::PlateCorners plate;
  double level_db = 0;  // Of an evened hardest blow, on the scale of the notes' peaks.
};

/// The levels that the instrument gives on that grid. `velocity` runs from 0 to 127.
Cells predict_levels(const NoteModel& model, const Grid& grid, double velocity);

/// The model less the note, in dB: for each cell, then for its decay and its peak if it has them.
Cells differences_db(const NoteModel& model, const Note& note, double velocity);

/// The model's peak, on the scale of `level_db`.
double predict_peak_db(const NoteModel& model, double hz, double velocity);

struct Match {
  double velocity = 0;
  double error_db = 0;
  Cells levels_db;
};

/// What a voicing adds to its smooth curves.
enum class Detail { none, trims, corrections };

/// The hammer's speed was not recorded, so the velocity in the note's layer that comes closest counts.
Match best_match(const piano::Voicing& voicing, Detail detail, const Note& note);

}  // namespace reedbar::calibration
