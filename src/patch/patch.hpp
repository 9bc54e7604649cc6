#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "engine/parts.hpp"
#include "patch/asset_file.hpp"
#include "text/input_error.hpp"

// A whole sound, and the one way in which it is made ready to play. None of this is for the audio thread.
namespace reedbar::patch {

struct Patch {
  ParameterValues values;
  AssetFiles assets;
};

/// What becomes of netlists that together take more than effects::max_core_share of a core on this machine.
enum class Overload {
  ignore,  // Nothing is timed: for rendering.
  warn,    // For a sound that was saved, which must always open.
  refuse,  // For a file that the player is trying.
};

struct Target {
  double sample_rate;
  Overload overload = Overload::ignore;
};

struct PreparedPatch {
  Patch patch;
  double sample_rate = 0;
  Parts parts;
  std::array<double, slots.size()> core_shares{};  // Of each pedal; 0 where it was not timed.
  PerAsset<std::vector<std::string>> warnings;
  std::string overload_warning;  // Empty if there is none.
};

/// Says which asset could not be prepared.
struct AssetError : text::InputError {
  AssetError(Asset which, const text::InputError& error) : text::InputError(error), asset(which) {}

  Asset asset;
};

/// Makes each asset's part, or takes it from `previous` if neither the asset nor the rate has changed. A part belongs
/// to one engine, so `previous` must have been made for the same. Throws AssetError if any part fails.
PreparedPatch prepare(const Patch& patch, const PreparedPatch& previous, const Target& target);

using AssetErrors = PerAsset<std::optional<text::InputError>>;

/// The same for a sound that was saved: an asset that fails is left out, with its cause in `errors`.
PreparedPatch prepare_the_rest(Patch patch, const PreparedPatch& previous, const Target& target, AssetErrors& errors);

/// Sets the values at which an asset that has just been loaded is heard: its unit on File and switched on, and a
/// slot's knobs where the netlist has them.
void switch_on(ParameterValues& values, Asset asset, const Parts& parts);

/// Switches the asset's unit off if it is set to File.
void switch_off(ParameterValues& values, Asset asset);

}  // namespace reedbar::patch
