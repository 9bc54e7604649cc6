#include <string>
#include <vector>

#include "cli/block_timer.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("The bench's worst block and percentile keep the interruptions that its mean leaves out") {
  std::vector runs(5, std::vector(1000, 1e-6));
  for (std::vector<double>& seconds : runs) seconds[0] = 3e-6;  // A chord, in every run.
  runs[1][7] = 50e-6;
  runs[2][8] = 900e-6;
  runs[3][0] = 4e-6;
  const cli::timing::BlockCost cost = cli::timing::block_cost(runs);
  CHECK_THAT(cost.mean_ns, WithinRel(1002., 1e-9));
  CHECK_THAT(cost.dearest_ns, WithinRel(3000., 1e-9));
  CHECK_THAT(cost.percentile_ns, WithinRel(3000., 1e-9));  // Five of the 5,000 may lie above it.
  CHECK_THAT(cost.worst_ns, WithinRel(900e3, 1e-9));

  for (int block = 10; block < 14; ++block) runs[4][block] = 20e-6;
  CHECK_THAT(cli::timing::block_cost(runs).percentile_ns, WithinRel(20e3, 1e-9));
}

TEST_CASE("The bench times a netlist, with its worst block") {
  const Outcome outcome = run_reedbar({"bench", "--seconds", "1", source_path("presets/rig/fender.ped")});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.output, says("99.9th %  worst %"));
  CHECK_THAT(outcome.output, says("fender.ped, 1×"));
}
