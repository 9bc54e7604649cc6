#include "effects/clipper/clipper.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "circuit/koren.hpp"
#include "circuit/simulator.hpp"
#include "support/catch.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;
using effects::Clipper;
using effects::OmegaTable;

namespace {

/// Whole ticks, each in pieces of `piece_frames`. The knobs all go to the other end halfway.
template <class Pedal>
Audio through_turning(Pedal& pedal, Audio volts, float position, int piece_frames = dsp::tick_frames) {
  volts.resize(volts.size() / dsp::tick_frames * dsp::tick_frames);
  for (std::size_t frame = 0; frame < volts.size(); frame += piece_frames) {
    for (int knob = 0; knob < 3; ++knob) pedal.set_knob(knob, frame < 1600 ? position : 1 - position);
    if (frame == 0) pedal.reset();
    if constexpr (requires { pedal.tick(); }) {
      if (frame % dsp::tick_frames == 0) pedal.tick();
    }
    pedal.process(&volts[frame], piece_frames);
  }
  return volts;
}

}  // namespace

TEST_CASE("the table of Wright's omega is within a millionth over its whole range") {
  double worst = 0;
  for (double sum = OmegaTable::lowest; sum <= OmegaTable::highest; sum *= 1.001) {
    worst = std::max(worst, std::abs(OmegaTable::get().at(sum) - circuit::wright_omega(sum - OmegaTable::offset)));
  }
  CHECK(worst < 1e-6);
}

TEST_CASE("the overdrive's own kernel agrees with the general solver, from a whisper to the op-amps' rails") {
  const auto isa = GENERATE(dsp::Isa::baseline, dsp::best_isa());
  const double volts = GENERATE(1e-3, 0.2, 6.);
  const float position = GENERATE(0.1F, 0.9F);
  const circuit::Circuit netlist = effects::rig_circuit("overdrive.ped");
  Clipper clipper(netlist, rate, isa);
  circuit::Simulator general(netlist, {.sample_rate = rate});
  const Audio input = sine(1230, volts, 0.08, rate);
  const Audio out = through_turning(clipper, input, position);
  CAPTURE(isa, volts, position);
  CHECK(difference_db(out, through_turning(general, input, position)) < -80);
  CHECK(through_turning(clipper, input, position, 1) == out);
}

TEST_CASE("the overdrive's tail ends in zeros with no flush-to-zero", "[long]") {
  Clipper clipper(effects::rig_circuit("overdrive.ped"), rate);
  Audio volts = sine(100, 0.5, 0.01, rate);
  volts.resize(static_cast<std::size_t>(6 * rate));
  const Audio out = through_turning(clipper, volts, 0.5F);
  CHECK(peak(between(out, rate, 5.9)) == 0);
}
