#include "calibration/fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "calibration/training.hpp"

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

constexpr std::size_t curve_parameter_count = [] {
  std::size_t count = 2;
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
  return voicing;
}

piano::ReedTrim trim_from(std::span<const double> parameters, const piano::Traits& smooth) {
  const auto change = [](double parameter, int index) {
    return std::clamp(parameter * guesses[index].note_doubt, -widest_trim, widest_trim);
  };
  return {change(parameters[0], trait::rest),
          smooth[trait::decay_db_per_s] * std::expm1(change(parameters[1], trait::decay_db_per_s))};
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
  std::ranges::copy(least_error(family, example.outputs.size(), {&note}), example.outputs.begin());
  return example;
}

}  // namespace

piano::Voicing fit_curves(const Notes& notes) {
  const Family family = [](std::span<const double> parameters, int key) {
    const piano::Voicing voicing = voicing_from(parameters);
    return NoteModel{piano::smooth_traits(voicing, key), voicing.plate};
  };
  return voicing_from(least_error(family, curve_parameter_count, notes));
}

piano::ReedTrim fit_trim(const piano::Voicing& voicing, const Notes& notes) {
  const piano::Traits smooth = piano::smooth_traits(voicing, notes.front()->key);
  piano::Voicing trial = voicing;
  const Family family = [&](std::span<const double> parameters, int key) {
    trial.trims[key - piano::lowest_key] = trim_from(parameters, smooth);
    return NoteModel{piano::trimmed_traits(trial, key), trial.plate};
  };
  return trim_from(least_error(family, 2, notes), smooth);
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
