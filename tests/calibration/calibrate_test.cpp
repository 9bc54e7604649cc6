#include "calibration/calibrate.hpp"

#include <algorithm>
#include <vector>

#include "calibration/comparison_plot.hpp"
#include "calibration/fit.hpp"
#include "calibration/note_model.hpp"
#include "calibration/played_note.hpp"
#include "calibration/training.hpp"
#include "dsp/units.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::calibration;
using namespace reedbar::test;
namespace trait = piano::trait;

namespace {

/// A piano that rings longer than the factory's and swings less, with one reed that is bent.
piano::Voicing other_piano() {
  piano::Voicing voicing = piano::factory_voicing();
  voicing.trims = {};
  voicing.trims[60 - piano::lowest_key].rest = 0.15;
  for (double& decay : voicing.curves[trait::decay_db_per_s]) decay *= 0.5;
  for (double& swing : voicing.curves[trait::swing]) swing *= 0.75;
  return voicing;
}

std::vector<Note> record(const piano::Voicing& voicing, const std::vector<int>& keys) {
  Player player({}, 44100, voicing);
  std::vector<Note> notes;
  for (const int key : keys) {
    notes.push_back(measure_note(key, {"mp", 40, 66}, preamp_output(player, key, 50, 2), 44100));
    notes.push_back(measure_note(key, {"ff", 94, 127}, preamp_output(player, key, 114, 2), 44100));
  }
  return notes;
}

double factory_error_db(const std::vector<Note>& notes) {
  double sum = 0;
  for (const Note& note : notes) sum += best_match(piano::factory_voicing(), Detail::none, note).error_db;
  return sum / static_cast<double>(notes.size());
}

void ignore(double /*done*/) {}

}  // namespace

TEST_CASE("Calibration finds another piano from its recordings") {
  const piano::Voicing truth = other_piano();
  const std::vector<Note> notes = record(truth, {36, 44, 52, 60, 68, 76, 84});
  std::vector<double> progress;
  const Calibration result = calibrate(notes, [&](double done) { progress.push_back(done); });
  CHECK(std::ranges::is_sorted(progress));
  CHECK(progress.back() == 1);

  CHECK(factory_error_db(notes) > 3);
  CHECK(result.trimmed_db < 0.6);
  CHECK(result.curves.left_out_db.value() > result.curves.fitted_db);
  CHECK(result.curves.left_out_db.value() < 1.3);
  for (const int key : {40, 64, 80}) {
    const piano::Traits found = piano::smooth_traits(result.voicing, key), real = piano::smooth_traits(truth, key);
    CHECK_THAT(found[trait::decay_db_per_s], WithinRel(real[trait::decay_db_per_s], 0.1));
    CHECK_THAT(found[trait::swing], WithinRel(real[trait::swing], 0.15));
  }
  CHECK_THAT(result.voicing.trims[60 - piano::lowest_key].rest, WithinAbs(0.15, 0.05));
  CHECK_THAT(summary(result), says("14 notes on 7 keys") && says("Trims kept"));
  CHECK_THAT(comparison_plot(result.voicing, notes), says("C4 ff: "));
}

TEST_CASE("Calibration finds another piano, and its true levels, from a table of harmonics", "[long]") {
  // Not other_piano(): within a table's one window, its longer ring makes up for its smaller swing.
  piano::Voicing truth = piano::factory_voicing();
  truth.trims = {};
  for (double& swing : truth.curves[trait::swing]) swing *= 0.7;
  for (double& rest : truth.curves[trait::rest]) rest += 0.2;
  truth.level_db = {3, 0, -3};
  Player player({}, 44100, truth);
  std::vector<Note> notes;
  for (const int key : {36, 44, 52, 60, 68, 76, 84, 92}) {
    for (const double velocity : {60, 90, 120}) {
      const Audio audio = preamp_output(player, key, velocity, 0.7, {.dynamics = 0});
      const AudioView window = between(audio, 44100, 0.15, 0.65);
      const double hz = frequency_near(window, dsp::hz_from_key(key), 44100);
      Note& note =
          notes.emplace_back(Note{key, {"", velocity - 5, velocity + 5}, table_grid(hz, 4), {}, db(peak(audio))});
      for (int n = 2; n <= 5; ++n) {
        note.levels_db.push_back(
            std::max(db(amplitude_at(window, n * hz, 44100) / amplitude_at(window, hz, 44100)), floor_db));
      }
    }
  }
  const piano::Voicing found = fit_curves([&] {
    Notes all;
    for (const Note& note : notes) all.push_back(&note);
    return all;
  }());
  double error_db = 0;
  for (const Note& note : notes) error_db += best_match(found, Detail::none, note).error_db / 24;
  CHECK(factory_error_db(notes) > 2);
  CHECK(error_db < 0.6);
  CHECK_THAT(found.level_db.front() - found.level_db.back(), WithinAbs(6, 1.5));
}

TEST_CASE("One key is enough for a voicing, though not to judge it, and gives the same one each time") {
  const std::vector<Note> notes = record(other_piano(), {55});
  const Calibration result = calibrate(notes, ignore);
  CHECK(result.curves.fitted_db < factory_error_db(notes) / 2);
  CHECK_FALSE(result.curves.left_out_db);
  CHECK_THAT(summary(result), says("No trims") && says("Leave mlp off"));
  CHECK((calibrate(notes, ignore).voicing == result.voicing));
}

TEST_CASE("The network learns a pattern, and the instrument's copy of it gives that pattern back") {
  const auto pattern = [](piano::Corrections::Inputs in) { return in[0] * in[0] - 0.5F * in[1]; };
  std::vector<Example> examples;
  for (int key = 33; key <= 93; key += 5) {
    for (const float velocity : {0.1F, 0.4F, 0.7F, 1.0F}) {
      Example& example = examples.emplace_back(Example{piano::correction_inputs(static_cast<float>(key), velocity)});
      example.outputs[3] = pattern(example.inputs);
    }
  }
  piano::Corrections::Outputs scales{};
  scales.fill(0.1F);
  piano::Corrections network = train(examples, scales);
  network.keys = {33, 93};
  for (const float key : {40.0F, 65.0F, 85.0F}) {
    const auto outputs = piano::corrections_for(network, key, 0.25F);
    CHECK_THAT(outputs[3], WithinAbs(0.1 * pattern(piano::correction_inputs(key, 0.25F)), 0.01));
    CHECK_THAT(outputs[4], WithinAbs(0, 0.002));
  }
}
