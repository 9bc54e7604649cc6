#include "piano/beam.hpp"

#include <algorithm>

#include "piano/keys.hpp"
#include "support/catch.hpp"

using namespace reedbar::piano;

TEST_CASE("A bare reed has the modes of a textbook cantilever") {
  const PerMode textbook = {1, 6.267F, 17.547F, 34.386F, 56.843F, 84.913F, 118.598F};
  const PerMode ratios = mode_ratios(0);
  for (int mode = 0; mode < mode_count; ++mode) CHECK_THAT(ratios[mode], WithinAbs(textbook[mode], 0.002));
}

TEST_CASE("Solder on the tip spreads the modes") {
  CHECK_THAT(mode_ratios(0.05)[1], WithinAbs(6.348, 0.001));
  CHECK_THAT(mode_ratios(0.10)[1], WithinAbs(6.522, 0.001));
  CHECK_THAT(tip_mass_ratio(33), WithinAbs(0.10, 1e-9));
  const PerMode bare = mode_ratios(0);
  for (int key = lowest_key; key <= highest_key; ++key) {
    const PerMode ratios = mode_ratios(tip_mass_ratio(key));
    for (int mode = 1; mode < mode_count; ++mode) {
      CHECK(ratios[mode] >= bare[mode]);
      CHECK(ratios[mode] > ratios[mode - 1] + 5);  // No root is found twice.
    }
  }
}
