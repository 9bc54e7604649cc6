#include "calibration/calibrate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "calibration/fit.hpp"

namespace reedbar::calibration {
namespace {

// Each fold is a whole fit. Up to this many notes in all, every key is left out on its own.
constexpr std::size_t notes_in_all_folds = 600;
constexpr std::size_t fewest_folds = 4;

using NotesByKey = std::map<int, Notes>;

double total_error_db(const piano::Voicing& voicing, Detail detail, const Notes& notes) {
  double sum = 0;
  for (const Note* note : notes) sum += best_match(voicing, detail, *note).error_db;
  return sum;
}

piano::Voicing fit_curves_and_corrections(const Notes& notes) {
  piano::Voicing voicing = fit_curves(notes);
  voicing.corrections = fit_corrections(voicing, notes);
  return voicing;
}

/// Adds up errors for one key's notes, given a voicing that has not seen them.
void try_trims(piano::Voicing voicing, const Notes& of_key, TrimTrial& trial) {
  if (of_key.size() < 2) return;
  for (const Note* note : of_key) {
    Notes others;
    std::ranges::remove_copy(of_key, std::back_inserter(others), note);
    voicing.trims[note->key - piano::lowest_key] = fit_trim(voicing, others);
    trial.without_db += best_match(voicing, Detail::none, *note).error_db;
    trial.with_db += best_match(voicing, Detail::trims, *note).error_db;
    ++trial.notes;
  }
}

void judge_on_keys_left_out(const NotesByKey& by_key, Calibration& result,
                            const std::function<void(double)>& progress) {
  const std::size_t folds = std::min(by_key.size(), std::max(notes_in_all_folds / result.notes, fewest_folds));
  double curves_db = 0, corrections_db = 0;
  for (std::size_t fold = 0; fold < folds; ++fold) {
    progress(static_cast<double>(fold + 1) / static_cast<double>(folds + 1));
    Notes kept;
    std::vector<const Notes*> left_out;
    for (std::size_t i = 0; const auto& [key, notes] : by_key) {
      if (i++ % folds == fold) {
        left_out.push_back(&notes);
      } else {
        kept.insert(kept.end(), notes.begin(), notes.end());
      }
    }
    const piano::Voicing voicing = fit_curves_and_corrections(kept);
    for (const Notes* notes : left_out) {
      curves_db += total_error_db(voicing, Detail::none, *notes);
      corrections_db += total_error_db(voicing, Detail::corrections, *notes);
      try_trims(voicing, *notes, result.trim_trial);
    }
  }
  result.curves.left_out_db = curves_db / result.notes;
  result.corrections.left_out_db = corrections_db / result.notes;
  result.trim_trial.without_db /= std::max(result.trim_trial.notes, 1);
  result.trim_trial.with_db /= std::max(result.trim_trial.notes, 1);
}

std::string row(std::string_view name, double fitted_db, std::optional<double> left_out_db) {
  return fmt::format("{:<22}{:>9.2f} dB{:>16}\n", name, fitted_db,
                     left_out_db ? fmt::format("{:.2f} dB", *left_out_db) : "-");
}

std::string verdict_on_trims(const TrimTrial& trial) {
  if (trial.notes == 0) return "No trims: judging them takes two keys, and two notes of one key.\n";
  return fmt::format("{}: on {} notes left out of their key's trim, the error goes from {:.2f} to {:.2f} dB.\n",
                     trial.helps() ? "Trims kept" : "No trims", trial.notes, trial.without_db, trial.with_db);
}

std::string verdict_on_corrections(const Calibration& result) {
  if (!result.curves.left_out_db) return "Leave mlp off: judging it takes two keys.\n";
  return result.corrections.left_out_db < result.curves.left_out_db
             ? "mlp helps on keys left out: play with --set mlp=1.\n"
             : "Leave mlp off: it does not help on keys left out.\n";
}

}  // namespace

Calibration calibrate(std::span<const Note> notes, const std::function<void(double)>& progress) {
  Notes all;
  NotesByKey by_key;
  for (const Note& note : notes) by_key[note.key].push_back(all.emplace_back(&note));
  progress(0);
  Calibration result{fit_curves_and_corrections(all), static_cast<int>(all.size()), static_cast<int>(by_key.size())};
  if (by_key.size() > 1) judge_on_keys_left_out(by_key, result, progress);
  if (result.trim_trial.helps()) {
    for (const auto& [key, of_key] : by_key) {
      result.voicing.trims[key - piano::lowest_key] = fit_trim(result.voicing, of_key);
    }
  }
  result.curves.fitted_db = total_error_db(result.voicing, Detail::none, all) / result.notes;
  result.trimmed_db = total_error_db(result.voicing, Detail::trims, all) / result.notes;
  result.corrections.fitted_db = total_error_db(result.voicing, Detail::corrections, all) / result.notes;
  progress(1);
  return result;
}

std::string summary(const Calibration& calibration) {
  const auto counted = [](int count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  };
  const Errors& curves = calibration.curves;
  return fmt::format("{:<22}{:>12}{:>16}\n",
                     counted(calibration.notes, "note") + " on " + counted(calibration.keys, "key"), "fitted notes",
                     "keys left out") +
         row("smooth curves", curves.fitted_db, curves.left_out_db) +
         (calibration.trim_trial.helps() ? row("with trims", calibration.trimmed_db, curves.left_out_db) : "") +
         row("with mlp", calibration.corrections.fitted_db, calibration.corrections.left_out_db) +
         verdict_on_trims(calibration.trim_trial) + verdict_on_corrections(calibration);
}

}  // namespace reedbar::calibration
