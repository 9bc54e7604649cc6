#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "calibration/recording.hpp"
#include "piano/voicing.hpp"

namespace reedbar::calibration {

/// The mean error over the notes.
struct Errors {
  double fitted_db = 0;
  std::optional<double> left_out_db;  // Each note against a fit that never saw its key. It takes two keys.
};

/// A trim cannot touch a key that was left out, so it is judged on each note that shares its key with another,
/// against the trim that the others give.
struct TrimTrial {
  int notes = 0;
  double without_db = 0;
  double with_db = 0;

  bool helps() const { return with_db < without_db; }
};

struct Calibration {
  piano::Voicing voicing;  // With trims only if they help.
  int notes = 0;
  int keys = 0;
  Errors curves;
  Errors corrections;
  double trimmed_db = 0;
  TrimTrial trim_trial;
};

/// Fits a voicing and judges it. Calls `progress` with the share that is done, from 0 to 1.
Calibration calibrate(std::span<const Note> notes, const std::function<void(double)>& progress);

/// The figures, as a few lines for a person.
std::string summary(const Calibration& calibration);

}  // namespace reedbar::calibration
