#include "calibration/fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "calibration/training.hpp"
#include "dsp/units.hpp"

namespace reedbar::calibration {
namespace {

namespace trait = piano::trait;

/// Where the fit of a trait starts, and how far it is expected to move on its even scale. A doubt of 0 holds it.
struct Guess {
  piano::KeyCurve curve;
  std::array<double, 3> doubts;  // About the whole curve's level, its slope, and its bend.
  double note_doubt;             // About one note's departure from the curve.
};

// Round figures for a Wurlitzer, from the slope of capacitance against displacement that recorded waveforms trace out.
constexpr std::array<Guess, trait::count> guesses = {{
    {{17, 5, 0.3}, {0.5, 0.4, 0.3}, 0.1},        // swing
    {{2, 9, 20}, {0.5, 0.3, 0.2}, 0.15},         // decay_db_per_s
    {{1, 1, 1}, {0.5, 0, 0}, 0.2},               // drag
    {{0.9, 0.9, 0.9}, {0.2, 0.05, 0}, 0.1},      // rest
    {{-0.8, -0.8, -0.8}, {0.2, 0.05, 0}, 0.05},  // lip_offset
    {{0.5, 0.5, 0.5}, {0.2, 0.05, 0}, 0.05},     // lip_width
    {{0.1, 0.1, 0.1}, {0.05, 0, 0}, 0.02},       // lip_height
    {{0.2, 0.2, 0.2}, {0.05, 0, 0}, 0.02},       // lip_step
    {{1, 1, 1}, {0.5, 0, 0}, 0.2},               // fringe_offset
    {{3.5, 3.5, 3.5}, {0.3, 0.1, 0}, 0.1},       // fringe_width
    {{1.5, 1.5, 1.5}, {0.3, 0.1, 0}, 0.1},       // fringe_height
    {{0, 0, 0}, {0.3, 0, 0}, 0},                 // fringe_step
    {{0.3, 0.3, 0.3}, {0.2, 0, 0}, 0},           // peak_step
    {{2.8, 2.8, 2.8}, {0.2, 0, 0}, 0},           // touch
}};
constexpr piano::PlateCorners guessed_plate = {.leak_hz = 800, .coupling_hz = 100};
constexpr double plate_doubt = 0.4;
constexpr double widest_plate_ratio = 8;
constexpr double widest_trim = 1;

// Of the keyboard's true level: the gain of the recording, the slope and the bend; and of one key's. A peak pulls
// with a bounded force, so a doubt well below the few dB by which registers differ would hold the curve flat.
constexpr std::array<double, 3> level_doubts_db = {10, 4, 3};
constexpr double key_level_doubt_db = 3;
constexpr double widest_level_db = 12;

/// The mean of the peaks that are known.
double mean_peak_db(const Notes& notes) {
  double sum = 0, count = 0;
  for (const Note* note : notes) {
    sum += note->peak_db.value_or(0);
    count += note->peak_db ? 1 : 0;
  }
  return sum / std::max(count, 1.0);
}

/// A table has few cells, and their nulls make valleys that lead nowhere. So its fit tries these values of two
/// parameters.
std::vector<std::vector<double>> starts_for(const Notes& notes, std::size_t count, std::size_t first,
                                            std::size_t second, const std::vector<std::array<double, 2>>& values) {
  std::vector<std::vector<double>> starts(1, std::vector<double>(count));
  if (!notes.front()->grid.tabled) return starts;
  for (const auto& [one, other] : values) {
    std::vector<double>& start = starts.emplace_back(count);
    start[first] = one;
    start[second] = other;
  }
  return starts;
}

constexpr std::size_t curve_parameter_count = [] {
  std::size_t count = 2 + level_doubts_db.size();
  for (const Guess& guess : guesses) count += guess.doubts.size() - std::ranges::count(guess.doubts, 0.0);
  return count;
}();

piano::Voicing voicing_from(std::span<const double> parameters) {
  const double* next = parameters.data();
  const auto take = [&](double doubt) { return doubt == 0 ? 0 : doubt * *next++; };
  piano::Voicing voicing;
  for (int i = 0; const Guess& guess : guesses) {
    const double level = take(guess.doubts[0]), slope = take(guess.doubts[1]), bend = take(guess.doubts[2]);
    const piano::KeyCurve changes = {level - slope + bend, level, level + slope + bend};
    for (std::size_t at = 0; at < changes.size(); ++at) {
      voicing.curves[i][at] = piano::from_even_scale(i, piano::to_even_scale(i, guess.curve[at]) + changes[at]);
    }
    ++i;
  }
  const auto ratio = [&] {
    return std::clamp(std::exp(take(plate_doubt)), 1 / widest_plate_ratio, widest_plate_ratio);
  };
  voicing.plate = {guessed_plate.leak_hz * ratio(), guessed_plate.coupling_hz * ratio()};
  const double slope = take(level_doubts_db[1]), bend = take(level_doubts_db[2]);
  voicing.level_db = {bend - slope, 0, bend + slope};
  for (double& level : voicing.level_db) level = std::clamp(level, -widest_level_db, widest_level_db);
  return voicing;
}

piano::ReedTrim trim_from(std::span<const double> parameters, const piano::Traits& smooth) {
  const auto change = [](double parameter, int index) {
    return std::clamp(parameter * guesses[index].note_doubt, -widest_trim, widest_trim);
  };
  return {change(parameters[0], trait::rest),
          smooth[trait::decay_db_per_s] * std::expm1(change(parameters[1], trait::decay_db_per_s)),
          change(parameters[2], trait::swing) / dsp::nepers_per_db};
}

/// What one note would change, in units of each trait's doubt.
Example residual_of(const piano::Voicing& voicing, const Note& note) {
  const piano::Traits smooth = piano::smooth_traits(voicing, note.key);
  const Family family = [&](std::span<const double> parameters, int /*key*/) {
    std::array<double, piano::Corrections::output_count> changes{};
    for (std::size_t i = 0; i < changes.size(); ++i) changes[i] = parameters[i] * guesses[i].note_doubt;
    return NoteModel{piano::changed(smooth, changes), voicing.plate};
  };
  const double velocity = best_match(voicing, Detail::none, note).velocity;
  Example example{piano::correction_inputs(static_cast<float>(note.key), static_cast<float>(velocity / 127))};
  Note alone = note;
  alone.peak_db.reset();  // One peak says nothing by itself.
  std::ranges::copy(least_error(family, {std::vector<double>(example.outputs.size())}, {&alone}),
                    example.outputs.begin());
  return example;
}

}  // namespace

piano::Voicing fit_curves(const Notes& notes) {
  const double usual_db = mean_peak_db(notes);
  const Family family = [&](std::span<const double> parameters, int key) {
    const piano::Voicing voicing = voicing_from(parameters);
    const double gain_db = usual_db + level_doubts_db[0] * parameters.back();
    return NoteModel{piano::smooth_traits(voicing, key), voicing.plate, gain_db + piano::level_db_at(voicing, key)};
  };
  constexpr std::size_t swing_level = 0, rest_level = 7;  // Among the parameters.
  const auto starts =
      starts_for(notes, curve_parameter_count, swing_level, rest_level, {{-1, 0}, {-1, 1.5}, {-2, 1.5}});
  return voicing_from(least_error(family, starts, notes));
}

piano::ReedTrim fit_trim(const piano::Voicing& voicing, const Notes& notes) {
  const piano::Traits smooth = piano::smooth_traits(voicing, notes.front()->key);
  // The key's own gain is free, so only the steps between its peaks count.
  double level_db = 0;
  if (const auto known = std::ranges::find_if(notes, [](const Note* note) { return note->peak_db.has_value(); });
      known != notes.end()) {
    const Note& note = **known;
    level_db = note.peak_db.value_or(0) -
               predict_peak_db({smooth, voicing.plate}, note.grid.hz, best_match(voicing, Detail::none, note).velocity);
  }
  piano::Voicing trial = voicing;
  const Family family = [&](std::span<const double> parameters, int key) {
    trial.trims[key - piano::lowest_key] = trim_from(parameters, smooth);
    return NoteModel{piano::trimmed_traits(trial, key), trial.plate, level_db + key_level_doubt_db * parameters[3]};
  };
  return trim_from(least_error(family, starts_for(notes, 4, 0, 2, {{-1.5, 0}, {1.5, 0}, {0, -1.5}, {0, 1.5}}), notes),
                   smooth);
}

piano::Corrections fit_corrections(const piano::Voicing& voicing, const Notes& notes) {
  std::vector<Example> examples;
  for (const Note* note : notes) examples.push_back(residual_of(voicing, *note));
  piano::Corrections::Outputs scales{};
  for (std::size_t i = 0; i < scales.size(); ++i) scales[i] = static_cast<float>(guesses[i].note_doubt);
  piano::Corrections network = train(examples, scales);
  const auto [lowest, highest] = std::ranges::minmax(notes, {}, &Note::key);
  network.keys = {static_cast<float>(lowest->key), static_cast<float>(highest->key)};
  return network;
}

}  // namespace reedbar::calibration
