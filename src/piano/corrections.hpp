#pragma once

#include <array>

#include "piano/traits.hpp"

namespace reedbar::piano {

/// A small neural network, 2 → 8 → 8 → 11, that corrects a note's leading traits from its key and velocity.
/// Weights are stored row by row, one row for each unit. With all of them zero, it changes nothing.
struct Corrections {
  static constexpr int input_count = 2;
  static constexpr int hidden_count = 8;
  static constexpr int output_count = 11;
  using Inputs = std::array<float, input_count>;
  using Hidden = std::array<float, hidden_count>;
  using Outputs = std::array<float, output_count>;

  std::array<float, 2> keys{};  // The range that it was trained on.
  std::array<float, hidden_count * input_count> weights_1{};
  Hidden biases_1{};
  std::array<float, hidden_count * hidden_count> weights_2{};
  Hidden biases_2{};
  std::array<float, output_count * hidden_count> weights_3{};
  Outputs biases_3{};

  bool operator==(const Corrections&) const = default;
};

/// Key and velocity (0 to 1) as the network sees them: about −1 to 1.
Corrections::Inputs correction_inputs(float key, float velocity) noexcept;

/// Changes to the traits, on their even scale. They fade to nothing over an octave outside the trained keys.
/// For any thread.
Corrections::Outputs corrections_for(const Corrections& network, float key, float velocity) noexcept;

/// The traits with those changes: as changed() gives them, within two millionths, but quick enough for every blow.
Traits corrected(Traits traits, const Corrections& network, float key, float velocity) noexcept;

}  // namespace reedbar::piano
