#include "circuit/simulator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "circuit/model/small_signal.hpp"
#include "circuit/simulator_parts.hpp"
#include "dsp/denormal_guard.hpp"

namespace reedbar::circuit {
namespace {

constexpr float max_input_volts = 1e3F;

/// A step that fails repeats the last output. This many in a row are a fault.
constexpr int max_failed_steps = 8;

/// Failing is many times dearer than succeeding, so after a fault the circuit rests for this long. One that fails at
/// every step then costs no more than one that works.
constexpr int steps_of_rest = 1024;

}  // namespace

bool Simulator::Implementation::reset() noexcept {
  controls.reset();
  const bool found = rest.find(controls.siemens());
  start();
  return found;
}

void Simulator::Implementation::start() noexcept {
  stepper->tune(controls.siemens());
  stepper->set_output_offset(rest.output_volts());
  return_to_rest();
  oversampler.reset();
  frames_until_tick = 0;
}

void Simulator::Implementation::return_to_rest() noexcept {
  stepper->restore(start_up.kicked(rest.snapshot()));
  for (int i = 0; i < std::ssize(inserts); ++i) {
    inserts[i]->reset(controls);
    stepper->set_input(1 + i, rest.insert_volts(i));
  }
  last_volts = 0;
  failed_steps = resting_steps = 0;
  has_stepped = false;
}

void Simulator::Implementation::tick() noexcept {
  frames_until_tick = controls.tick_frames();
  if (controls.tick()) {
    stepper->glide(controls.siemens(), frames_until_tick);
  } else {
    stepper->hold();
  }
  stepper->tidy();
  for (const auto& insert : inserts) insert->tick(controls);
}

void Simulator::Implementation::feed_inserts() noexcept {
  for (int i = 0; i < std::ssize(inserts); ++i) {
    const double bias_volts = rest.insert_volts(i);
    stepper->set_input(1 + i, bias_volts + inserts[i]->process(stepper->outputs()[1 + i] - bias_volts));
  }
}

void Simulator::Implementation::run(float* volts, int steps) noexcept {
  for (const float* end = volts + steps; volts < end;) {
    if (resting_steps > 0) [[unlikely]] {
      --resting_steps;
      *volts++ = 0;
      continue;
    }
    const int wanted = inserts.empty() ? static_cast<int>(end - volts) : 1;
    const int made = stepper->run(volts, wanted);
    if (made > 0) {
      volts += made;
      last_volts = volts[-1];
      failed_steps = 0;
      has_stepped = true;
      feed_inserts();
    }
    if (made == wanted) continue;
    *volts++ = last_volts;
    if (++failed_steps == max_failed_steps) {
      ++faults;
      return_to_rest();
      resting_steps = steps_of_rest;
    }
  }
}

void Simulator::Implementation::run_frames(float* steps, int frames, std::span<const Trace> traces,
                                           int first_frame) noexcept {
  const int factor = oversampler.factor();
  if (traces.empty()) return run(steps, frames * factor);
  for (int frame = 0; frame < frames; ++frame, steps += factor) {
    run(steps, factor);
    for (const Trace& trace : traces) trace.volts[first_frame + frame] = static_cast<float>(node_volts(trace.node));
  }
}

void Simulator::Implementation::process(float* volts, int frames, std::span<const Trace> traces,
                                        int first_frame) noexcept {
  for (int i = 0; i < frames; ++i) volts[i] = std::abs(volts[i]) <= max_input_volts ? volts[i] : 0;
  if (oversampler.factor() == 1) {
    run_frames(volts, frames, traces, first_frame);
  } else {
    std::array<float, dsp::tick_frames * dsp::Oversampler::max_factor> steps;
    oversampler.upsample(volts, steps.data(), frames);
    run_frames(steps.data(), frames, traces, first_frame);
    oversampler.downsample(steps.data(), volts, frames);
  }
  // The bias goes around the filters, which therefore start at rest.
  const auto bias_volts = static_cast<float>(rest.output_volts());
  for (int i = 0; i < frames; ++i) volts[i] += bias_volts;
}

void Simulator::Implementation::watch(bool on) noexcept {
  Stepper* wanted = on && watching_stepper ? watching_stepper.get() : &plain_stepper;
  if (wanted == stepper) return;
  wanted->take_over(*stepper, controls.siemens());
  stepper = wanted;
  has_stepped = false;
}

double Simulator::Implementation::node_volts(Node node) const noexcept {
  const auto found = std::ranges::lower_bound(watched, node);
  const bool known = stepper != &plain_stepper && has_stepped && found != watched.end() && *found == node;
  return known ? stepper->watched_volts()[found - watched.begin()] : rest.node_volts()[node];
}

Simulator::~Simulator() = default;
Simulator::Simulator(Simulator&&) noexcept = default;
Simulator& Simulator::operator=(Simulator&&) noexcept = default;

void Simulator::reset() noexcept {
  const dsp::DenormalGuard guard;
  if (!implementation_->reset()) ++implementation_->faults;
}

std::vector<double> Simulator::rest_state() const { return implementation_->rest.save(); }

void Simulator::reset_to(std::span<const double> state) noexcept {
  const dsp::DenormalGuard guard;
  implementation_->controls.reset();
  implementation_->rest.load(state);
  implementation_->start();
}

void Simulator::set_knob(int knob, float position) noexcept { implementation_->controls.set_knob(knob, position); }

void Simulator::process(float* volts, int frames) noexcept { process(volts, frames, {}); }

void Simulator::process(float* volts, int frames, std::span<const Trace> traces) noexcept {
  const dsp::DenormalGuard guard;
  Implementation& self = *implementation_;
  for (int done = 0, piece = 0; done < frames; done += piece) {
    if (self.frames_until_tick == 0) self.tick();
    piece = std::min(frames - done, self.frames_until_tick);
    self.process(volts + done, piece, traces, done);
    self.frames_until_tick -= piece;
  }
}

void Simulator::watch(bool on) noexcept {
  const dsp::DenormalGuard guard;
  implementation_->watch(on);
}

double Simulator::node_volts(Node node) const noexcept { return implementation_->node_volts(node); }

int Simulator::oversampling() const noexcept { return implementation_->oversampler.factor(); }
double Simulator::latency_frames() const noexcept { return implementation_->oversampler.latency_frames(); }
Solver Simulator::solver() const noexcept {
  const Stepper& stepper = *implementation_->stepper;
  return stepper.is_condensed() ? Solver::condensed : stepper.is_sparse() ? Solver::sparse : Solver::dense;
}
std::uint64_t Simulator::condensed_steps() const noexcept { return implementation_->stepper->condensed_steps(); }
double Simulator::resting_output_volts() const noexcept { return implementation_->rest.output_volts(); }
std::uint32_t Simulator::faults() const noexcept { return implementation_->faults; }

std::vector<double> Simulator::operating_point() const {
  const std::span<const double> volts = implementation_->rest.node_volts();
  return {volts.begin(), volts.end()};
}

std::vector<std::complex<double>> Simulator::response(std::span<const double> frequencies_hz) const {
  const Implementation& self = *implementation_;
  if (!self.equations) throw std::logic_error("this simulator was made without its equations");
  const Snapshot at_rest = self.rest.snapshot();
  const SmallSignal linearised(*self.equations, at_rest.port_volts, at_rest.demand_volts, self.rest.siemens());
  std::vector<std::complex<double>> gains, insert_gains(self.inserts.size());
  for (const double hz : frequencies_hz) {
    std::ranges::transform(self.inserts, insert_gains.begin(), [&](const auto& insert) { return insert->gain(hz); });
    gains.push_back(linearised.gain(hz, insert_gains));
  }
  return gains;
}

}  // namespace reedbar::circuit
