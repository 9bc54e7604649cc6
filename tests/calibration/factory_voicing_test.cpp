#include <algorithm>
#include <sstream>

#include "calibration/calibrate.hpp"
#include "calibration/note_model.hpp"
#include "calibration/played_note.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using namespace reedbar::calibration;
using namespace reedbar::test;

namespace {

constexpr double lowest_rate = 44100;

std::vector<Note> ep200_notes() {
  std::istringstream table(contents(source_path("tests/calibration/data/ep200-levels.txt")));
  std::vector<Note> notes;
  for (std::string line; std::getline(table, line);) {
    if (line.starts_with('#')) continue;
    std::istringstream row(line);
    Note& note = notes.emplace_back();
    double hz = 0;
    row >> note.key >> note.layer.softest >> note.layer.hardest >> hz;
    for (double level_db = 0; row >> level_db;) note.levels_db.push_back(level_db);
    note.grid = grid_for(hz, longest_note_s, lowest_rate);
    note.grid.starts_s.resize(note.levels_db.size() / note.grid.bands());
  }
  REQUIRE(notes.size() == 28);
  return notes;
}

}  // namespace

TEST_CASE("The instrument plays within 2 dB of the EP200 that it was fitted to") {
  Player player({}, lowest_rate);
  double total_db = 0;
  for (const Note& note : ep200_notes()) {
    const double velocity = best_match(piano::factory_voicing(), Detail::trims, note).velocity;
    const Audio audio = preamp_output(player, note.key, velocity, note.grid.starts_s.back() + 0.3);
    Grid grid = note.grid;
    grid.hz = dsp::hz_from_key(note.key);
    total_db += distance_db(measure_levels(grid, audio, lowest_rate), note.levels_db);
  }
  CHECK(total_db / 28 < 2);
}

TEST_CASE("Calibration on the EP200 does as well as the factory voicing, and holds on keys left out") {
  const Calibration result = calibrate(ep200_notes(), [](double /*done*/) {});
  CHECK(result.curves.left_out_db.value() < 3);
  CHECK(result.trim_trial.helps());
  // Swing trades against hammer speed, which is unknown, so fits are compared by their errors and not their figures.
  double factory_db = 0;
  for (const Note& note : ep200_notes()) {
    factory_db += best_match(piano::factory_voicing(), Detail::none, note).error_db;
  }
  CHECK_THAT(result.curves.fitted_db, WithinAbs(factory_db / 28, 0.1));
  // This is why `mlp` is off by default.
  CHECK(result.corrections.left_out_db.value() > result.curves.left_out_db.value() - 0.05);
}
