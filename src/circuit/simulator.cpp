#include "circuit/simulator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "circuit/controls.hpp"
#include "circuit/devices/insert.hpp"
#include "circuit/model/small_signal.hpp"
#include "circuit/nodes.hpp"
#include "circuit/oversampling.hpp"
#include "circuit/solver/operating_point.hpp"
#include "circuit/solver/start_up.hpp"
#include "circuit/sparse/stepper.hpp"
#include "circuit/supply_rails.hpp"
#include "dsp/denormal_guard.hpp"
#include "dsp/oversampler.hpp"
#include "text/input_error.hpp"

namespace reedbar::circuit {
namespace {

constexpr float max_input_volts = 1e3F;

/// A step that fails repeats the last output. This many in a row are a fault.
constexpr int max_failed_steps = 8;

/// Failing is many times dearer than succeeding, so after a fault the circuit rests for this long. One that fails at
/// every step then costs no more than one that works.
constexpr int steps_of_rest = 1024;

[[noreturn]] void refuse_circuit(const Circuit& circuit, const std::string& cause) {
  throw text::InputError({circuit.file}, cause);
}

int choose_oversampling(const Circuit& circuit, const Network& network, const SimulatorOptions& options) {
  int factor = options.oversampling != 0 ? options.oversampling : circuit.oversampling.value_or(0);
  if (factor == 0) factor = usual_oversampling(network, options.sample_rate);
  if (factor != 1 && factor != 2 && factor != 4 && factor != 8) {
    refuse_circuit(circuit, "oversampling must be 1, 2, 4 or 8");
  }
  return network.ports.empty() && network.op_amps.empty() ? 1 : factor;
}

Model checked(const Circuit& circuit, std::optional<Model> model) {
  if (!model) {
    refuse_circuit(circuit,
                   "the circuit has no single solution: look for sources, op-amp outputs or delays that set one node");
  }
  if (std::ssize(model->ports) > max_group_ports) refuse_circuit(circuit, "the circuit has too many nonlinear parts");
  return std::move(*model);
}

/// Junctions take the capacitance that they have at the operating point.
const Network& biased(Network& network, OperatingPoint& rest, const Controls& controls) {
  if (!network.biased_capacitors.empty() && rest.find(controls.siemens())) {
    network.bias_capacitors(rest.snapshot().port_volts);
  }
  return network;
}

}  // namespace

struct Simulator::Implementation {
  Implementation(const Circuit& circuit, Network network, const SimulatorOptions& options)
      : oversampler(choose_oversampling(circuit, network, options)),
        controls(circuit, network, options.sample_rate),
        inserts(make_inserts(circuit, options.sample_rate * oversampler.factor())),
        rest(checked(circuit, dc_model(network)), options.isa),
        plain_stepper(checked(circuit, discrete_model(biased(network, rest, controls),
                                                      options.sample_rate * oversampler.factor())),
                      options.isa, oversampler.factor()),
        start_up(network) {
    if (options.watchable) {
      watched = named_nodes(circuit);
      watching_stepper = std::make_unique<Stepper>(
          checked(circuit, discrete_model(network, options.sample_rate * oversampler.factor(), watched)), options.isa,
          oversampler.factor());
    }
    if (!reset()) {
      refuse_circuit(
          circuit,
          "no operating point was found: look for a supply across a junction, or a current source with nowhere to go");
    }
    const double step_rate = options.sample_rate * oversampler.factor();
    if (!network.ports.empty() || !network.op_amps.empty()) {
      start_up.find_kick(plain_stepper.dense(), rest.snapshot(), step_rate, highest_supply_volts(circuit));
    }
    if (options.solver == Solver::sparse ||
        (options.solver == Solver::cheaper && sparse_is_cheaper(plain_stepper.dense().model(), rest.snapshot()))) {
      plain_stepper.use_sparse(network, step_rate, rest.snapshot());
      if (options.solver == Solver::cheaper) plain_stepper.drop_sparse_if_dear();
    }
    if (watching_stepper && plain_stepper.is_sparse()) {
      watching_stepper->take_over(plain_stepper, controls.siemens());
      watching_stepper->use_sparse(network, step_rate, rest.snapshot());
    }
    return_to_rest();
    if (options.keeps_equations) equations = std::make_unique<Network>(std::move(network));
  }

  bool reset() noexcept {
    controls.reset();
    const bool found = rest.find(controls.siemens());
    start();
    return found;
  }

  void start() noexcept {
    stepper->tune(controls.siemens());
    stepper->set_output_offset(rest.output_volts());
    return_to_rest();
    oversampler.reset();
    frames_until_tick = 0;
  }

  void return_to_rest() noexcept {
    stepper->restore(start_up.kicked(rest.snapshot()));
    for (int i = 0; i < std::ssize(inserts); ++i) {
      inserts[i]->reset(controls);
      stepper->set_input(1 + i, rest.insert_volts(i));
    }
    last_volts = 0;
    failed_steps = resting_steps = 0;
    has_stepped = false;
  }

  void tick() noexcept {
    frames_until_tick = controls.tick_frames();
    if (controls.tick()) {
      stepper->glide(controls.siemens(), frames_until_tick);
    } else {
      stepper->hold();
    }
    stepper->tidy();
    for (const auto& insert : inserts) insert->tick(controls);
  }

  /// Each insert hears the step that has just been made, and answers in the next.
  void feed_inserts() noexcept {
    for (int i = 0; i < std::ssize(inserts); ++i) {
      const double bias_volts = rest.insert_volts(i);
      stepper->set_input(1 + i, bias_volts + inserts[i]->process(stepper->outputs()[1 + i] - bias_volts));
    }
  }

  void run(float* volts, int steps) noexcept {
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

  void run_frames(float* steps, int frames, std::span<const Trace> traces, int first_frame) noexcept {
    const int factor = oversampler.factor();
    if (traces.empty()) return run(steps, frames * factor);
    for (int frame = 0; frame < frames; ++frame, steps += factor) {
      run(steps, factor);
      for (const Trace& trace : traces) trace.volts[first_frame + frame] = static_cast<float>(node_volts(trace.node));
    }
  }

  /// For frames within one tick.
  void process(float* volts, int frames, std::span<const Trace> traces, int first_frame) noexcept {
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

  void watch(bool on) noexcept {
    Stepper* wanted = on && watching_stepper ? watching_stepper.get() : &plain_stepper;
    if (wanted == stepper) return;
    wanted->take_over(*stepper, controls.siemens());
    stepper = wanted;
    has_stepped = false;
  }

  double node_volts(Node node) const noexcept {
    const auto found = std::ranges::lower_bound(watched, node);
    const bool known = stepper != &plain_stepper && has_stepped && found != watched.end() && *found == node;
    return known ? stepper->watched_volts()[found - watched.begin()] : rest.node_volts()[node];
  }

  std::unique_ptr<const Network> equations;
  dsp::Oversampler oversampler;
  Controls controls;
  std::vector<std::unique_ptr<Insert>> inserts;
  OperatingPoint rest;
  Stepper plain_stepper;
  std::vector<Node> watched;
  std::unique_ptr<Stepper> watching_stepper;  // Has a row for each of `watched`, which makes every step dearer.
  Stepper* stepper = &plain_stepper;
  bool has_stepped = false;
  StartUp start_up;
  int frames_until_tick = 0;
  float last_volts = 0;
  int failed_steps = 0;
  int resting_steps = 0;
  std::uint32_t faults = 0;
};

Simulator::Simulator(const Circuit& circuit, const SimulatorOptions& options) {
  const dsp::DenormalGuard guard;
  const Circuit powered = with_supply_rails(circuit);
  implementation_ = std::make_unique<Implementation>(powered, Network(powered), options);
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
  return implementation_->stepper->is_sparse() ? Solver::sparse : Solver::dense;
}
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
