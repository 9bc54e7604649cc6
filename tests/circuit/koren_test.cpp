#include "circuit/koren.hpp"

#include <random>

#include "support/catch.hpp"
#include "support/ngspice.hpp"

using namespace reedbar::circuit;

TEST_CASE("each tube draws its published current at 250 V") {
  CHECK_THAT(plate_current(triode_12ax7, -2, 250).amperes, WithinRel(0.952e-3, 1e-3));
  CHECK_THAT(plate_current(triode_12at7, -2, 250).amperes, WithinRel(12.84e-3, 1e-3));
  CHECK_THAT(plate_current(triode_12au7, -8.5, 250).amperes, WithinRel(10.39e-3, 1e-3));
  CHECK_THAT(plate_current(triode_5751, -3, 250).amperes, WithinRel(0.983e-3, 1e-3));
}

TEST_CASE("the triode's derivatives are the slopes of its currents") {
  const TriodeModel tube = GENERATE(triode_12ax7, triode_5751, triode_12at7, triode_12au7);
  std::mt19937 random(1);
  constexpr double step = 1e-6;
  for (int i = 0; i < 200; ++i) {
    const double grid = std::uniform_real_distribution(-6., 3.)(random);
    const double plate = std::uniform_real_distribution(1., 400.)(random);
    const auto amperes = [&](double g, double p) { return plate_current(tube, grid + g, plate + p).amperes; };
    const PlateCurrent current = plate_current(tube, grid, plate);
    CAPTURE(grid, plate);
    CHECK(current.per_grid_volt == Approx((amperes(step, 0) - amperes(-step, 0)) / (2 * step)).margin(1e-10));
    CHECK(current.per_plate_volt == Approx((amperes(0, step) - amperes(0, -step)) / (2 * step)).margin(1e-10));
    const double grid_slope = (grid_current(grid + step).amperes - grid_current(grid - step).amperes) / (2 * step);
    CHECK(grid_current(grid).per_grid_volt == Approx(grid_slope).margin(1e-10));
  }
}

TEST_CASE("Koren's law stays finite far outside a tube's ratings") {
  for (const double grid : {-1e6, -50., 0., 50., 1e6}) {
    for (const double plate : {-1e6, 0., 1e-12, 1e6}) {
      const PlateCurrent current = plate_current(triode_12ax7, grid, plate);
      CHECK(current.amperes >= 0);
      CHECK(std::isfinite(current.amperes + current.per_grid_volt + current.per_plate_volt));
    }
    CHECK(std::isfinite(grid_current(grid).amperes));
  }
}

TEST_CASE("grid current is that of ngspice's diode behind 2 kΩ") {
  const auto spice = reedbar::test::ngspice(
      "V1 grid 0 0\nR1 grid anode 2k\nD1 anode 0 DX\n.model DX D(is=1n rs=1)\n.options reltol=1e-7",
      "dc V1 0.05 5 0.05", {"i(V1)"});
  REQUIRE(spice.scale.size() > 90);
  for (std::size_t i = 0; i < spice.scale.size(); ++i) {
    CHECK_THAT(grid_current(spice.scale[i]).amperes, WithinRel(-spice.columns[0][i], 1e-3));
  }
}
