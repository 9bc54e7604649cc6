#include "effects/tube/triodes_kernel.hpp"

#include <algorithm>
#include <span>

#include "circuit/koren.hpp"
#include "support/catch.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;
using effects::ToneVoicing;

namespace tube = effects::tube;

// The other tests hold the plain stages and stacks to ngspice. This one holds the kernel to them.
TEST_CASE("the kernel that plays the tubes side by side agrees with running them one after the other") {
  const auto isa = GENERATE(dsp::Isa::baseline, dsp::best_isa());
  const auto [volts, volume] = GENERATE(table<double, float>({{0.05, 1}, {3, 1}, {30, 0.2F}}));
  constexpr int tick_samples = dsp::tick_frames * tube::oversampling, ticks = 60, change_tick = 30;
  constexpr double step_rate = tube::oversampling * rate;
  const tube::TriodeStage first({}, step_rate), second({.tube = circuit::triode_12au7}, step_rate);
  tube::Driver driver(step_rate);
  driver.output_stage().set(0.7, 1);
  driver.output_stage().reset();
  tube::ToneStack fender(ToneVoicing::fender, step_rate), vox(ToneVoicing::vox, step_rate);
  fender.turn_knobs({.bass = 1, .treble = 0.1F, .bright = true});

  tube::Triodes triodes{.output = driver.output_stage()};
  triodes.reset(first, driver);
  auto plain_first = first, plain_second = second;
  auto plain_driver = driver;
  auto plain_fender = fender, plain_vox = vox;

  Audio fast = sine(110, volts, ticks * dsp::tick_frames / rate, step_rate);
  const Audio hiss = noise(volts / 3, ticks * dsp::tick_frames / rate, step_rate);
  for (std::size_t i = 0; i < fast.size(); ++i) fast[i] += hiss[i];
  Audio plain = fast;
  for (int tick = 0; (tick + 1) * tick_samples <= std::ssize(fast); ++tick) {
    // From halfway, a quarter of the sound comes through another tube, and a quarter through another stack.
    const bool changing = tick >= change_tick;
    if (tick == change_tick) triodes.change_first_stage(second);
    fender.tick();
    tube::TriodeControls controls{changing ? &vox.filter() : &fender.filter(), changing ? &fender.filter() : nullptr,
                                  changing};
    controls.tube_share.fill(0.25F);
    controls.stack_share.fill(0.25F);
    controls.volume.fill(volume);
    REEDBAR_KERNEL(tube::run_triodes, isa)(triodes, controls, &fast[tick * tick_samples], dsp::tick_frames);

    const std::span piece(&plain[tick * tick_samples], tick_samples);
    for (float& sample : piece) {
      const double old = plain_first.step(sample) / first.gain();
      sample = static_cast<float>(changing ? 0.75 * old + 0.25 * plain_second.step(sample) / second.gain() : old);
    }
    Audio other(piece.begin(), piece.end());
    plain_fender.tick();
    plain_fender.process(piece);
    if (changing) plain_vox.process(other);
    for (int i = 0; i < tick_samples; ++i) {
      piece[i] =
          static_cast<float>(plain_driver.step(volume * (changing ? 0.75 * piece[i] + 0.25 * other[i] : piece[i])));
    }
  }
  CAPTURE(isa, volts);
  CHECK(peak(plain) > 1);
  CHECK(difference_db(fast, plain) < -120);
}
