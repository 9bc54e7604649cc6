#pragma once

#include <span>
#include <vector>

// What is compared between a recording and the model: the level of each band of harmonics, as the note dies.
namespace reedbar::calibration {

/// Below this, relative to the note's start, a recording is mostly hum and hiss.
inline constexpr double floor_db = -50;

/// Frames in time by bands of whole harmonics, each band at least a third of an octave wide.
struct Grid {
  double hz = 0;
  std::vector<int> first_harmonics;  // Of each band, and then of the one that would come next.
  std::vector<double> starts_s;
  double frame_s = 0;
  bool tabled = false;  // One long frame of single harmonics, against the fundamental.

  std::size_t bands() const { return first_harmonics.size() - 1; }
  std::size_t frames() const { return starts_s.size(); }
};

/// A value for each cell of a grid, frame by frame.
using Cells = std::vector<double>;

/// No frame reaches this far into a note.
inline constexpr double longest_note_s = 4;

/// Sample libraries are often filtered not far above this.
inline constexpr double usual_top_hz = 5000;

/// As many frames as fit into `seconds`, closer together near the start, where the tone changes fastest.
Grid grid_for(double hz, double seconds, double sample_rate, double top_hz = usual_top_hz);

/// That of a table of `count` harmonics from the second up, read in a Hann window from 0.15 to 0.65 s.
Grid table_grid(double hz, int count);

/// Levels in dB, none below the floor, relative to the whole note's mean power in its first frames.
Cells relative_db(const Grid& grid, Cells powers);

/// The levels of a note that begins with the first sample.
Cells measure_levels(const Grid& grid, std::span<const float> audio, double sample_rate);

/// The mean absolute difference, over the cells that either side lifts off the floor.
double distance_db(const Cells& a, const Cells& b);

}  // namespace reedbar::calibration
