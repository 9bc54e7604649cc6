#include "piano/motion.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <random>

#include "dsp/units.hpp"
#include "piano/voicing.hpp"
#include "support/catch.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::piano;
using namespace reedbar::test;

namespace {

constexpr int stretches = 150;

struct Partial {
  double radians_per_frame, fade;
  std::complex<double> ring, blow;
};

/// The same mathematics, one sample at a time, with the library's sine and the curve's three terms written out.
struct PlainReed {
  std::vector<Partial> partials;
  double progress, progress_per_frame;
  Traits traits;

  double onset(int n) const {
    const double p = std::clamp(progress + progress_per_frame * n, 0.0, 1.0);
    return 3 * p * p - 2 * p * p * p;
  }

  double displacement(int n) const {
    double x = 0;
    const int whole_stretches = n / stretch_frames;
    for (const Partial& partial : partials) {
      const double envelope =
          std::pow(1 - partial.fade * stretch_frames, whole_stretches) * (1 - partial.fade * (n % stretch_frames));
      x +=
          envelope * ((partial.ring + partial.blow * onset(n)) * std::polar(1.0, partial.radians_per_frame * n)).imag();
    }
    return x;
  }

  double slot(double y) const {
    double capacitance = 0;
    for (const SlotTerm& term : slot_terms(traits)) {
      const double t = (y - term.centre) / term.width;
      capacitance += (term.height + term.step * t) / (1 + t * t);
    }
    return capacitance;
  }
};

PlainReed random_reed(unsigned seed) {
  std::mt19937 random(seed);
  const auto uniform = [&](double low, double high) { return low + (high - low) * random() / std::mt19937::max(); };
  const int key = lowest_key + static_cast<int>(random() % key_count);
  PlainReed reed{{}, uniform(-0.02, 0), uniform(0.001, 0.05), smooth_traits(factory_voicing(), key)};
  for (int mode = 0; mode <= static_cast<int>(seed % mode_count); ++mode) {
    const double level = mode == 0 ? 0.45 : 0.005;
    reed.partials.push_back({mode == 0 ? dsp::two_pi * dsp::hz_from_key(key) / 48000 : uniform(0.1, 2.8),
                             static_cast<float>(uniform(0, 3e-4)), std::polar(level, uniform(0, 6)),
                             std::polar(level, uniform(0, 6))});
  }
  return reed;
}

Motion motion_of(const PlainReed& reed, const MotionKernels& kernels) {
  Motion motion{.gain = 1, .struck = true, .gain_change = 0.5F};
  motion.progress = static_cast<float>(reed.progress);
  motion.progress_per_frame = static_cast<float>(reed.progress_per_frame);
  for (const Partial& partial : reed.partials) {
    Mode& mode = motion.modes[motion.live_modes++];
    kernels.tune_mode(mode, partial.radians_per_frame);
    mode.ring = {partial.ring.real(), partial.ring.imag()};
    mode.blow = {partial.blow.real(), partial.blow.imag()};
    mode.fade = static_cast<float>(partial.fade);
  }
  return motion;
}

}  // namespace

TEST_CASE("The vector reed matches plain scalar arithmetic to -90 dB") {
  const MotionKernels kernels(GENERATE(dsp::Isa::baseline, dsp::best_isa()));
  const bool slot = GENERATE(true, false);
  const Audio hiss = noise(1, stretches, stretch_frames);
  for (unsigned seed = 0; seed < 28; ++seed) {
    const PlainReed reed = random_reed(seed);
    const double swing = slot ? reed.traits[trait::swing] : widest_gap_swing;
    const PickupCurve curve = slot ? slot_curve(reed.traits, swing) : gap_curve(swing);
    Motion motion = motion_of(reed, kernels);
    motion.noise_level = 0.01F;
    Audio vector, plain;
    for (int stretch = 0; stretch < stretches; ++stretch) {
      Stretch sum{};
      motion.noise = &hiss[vector.size()];
      kernels.add_capacitance(motion, curve, 1, sum);
      advance(motion);
      vector.insert(vector.end(), sum.begin(), sum.end());
    }
    for (int n = 0; n < stretches * stretch_frames; ++n) {
      const double y = swing * (reed.displacement(n) + 0.01 * hiss[n]);
      const double capacitance = slot ? reed.slot(y) - reed.slot(0) : y / (1 - y);
      plain.push_back(static_cast<float>((1 + 0.5 * reed.onset(n)) * capacitance));
    }
    CAPTURE(seed, slot);
    CHECK(difference_db(vector, plain) < -90);
  }
}

TEST_CASE("The vector sum of modes matches plain scalar arithmetic to -90 dB") {
  const MotionKernels kernels(GENERATE(dsp::Isa::baseline, dsp::best_isa()));
  PlainReed reed = random_reed(mode_count - 1);
  for (Partial& partial : reed.partials) partial.blow = 0;
  Motion motion = motion_of(reed, kernels);
  Audio vector, plain;
  for (int stretch = 0; stretch < stretches; ++stretch) {
    Stretch sum{};
    kernels.write_displacement(motion.modes.data(), motion.live_modes, sum);
    advance(motion);
    vector.insert(vector.end(), sum.begin(), sum.end());
    while (plain.size() < vector.size()) plain.push_back(reed.displacement(static_cast<int>(plain.size())));
  }
  CHECK(difference_db(vector, plain) < -90);
}

TEST_CASE("A stretch's fade loses what the exponential would") {
  for (const float nepers : {1e-4F, 0.01F, 0.3F}) {
    CHECK_THAT(-std::log1p(-double{fade_for(nepers)} * stretch_frames), WithinRel(double{nepers}, 1e-3));
  }
  CHECK(fade_for(1e4F) * stretch_frames <= 1);
}
