#pragma once

#include <functional>
#include <span>
#include <vector>

#include "calibration/note_model.hpp"

namespace reedbar::calibration {

using Notes = std::vector<const Note*>;

/// Gives each key's model for some parameters. Zero is the best guess at a parameter, and 1 is the doubt about it.
using Family = std::function<NoteModel(std::span<const double> parameters, int key)>;

/// The parameters that bring the family closest to the notes, each of which has a free velocity within its layer.
/// It minimises the sum of the notes' errors in dB, plus half the squares of the parameters: what the notes leave
/// open stays at the guess. It takes a few steps from each of `starts`, which are all of one size, and goes on from the
/// best.
std::vector<double> least_error(const Family& family, const std::vector<std::vector<double>>& starts,
                                const Notes& notes);

}  // namespace reedbar::calibration
