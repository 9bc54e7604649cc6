#include "effects/tube/tone_stack.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <stdexcept>
#include <utility>

#include "circuit/model/small_signal.hpp"

namespace reedbar::effects::tube {
namespace {

constexpr std::array<std::string_view, 3> netlists{"fender.ped", "vox.ped", "marshall.ped"};  // By ToneVoicing.

constexpr int stack_states = 4;

enum Knob { bass_knob, mid_knob, treble_knob, bright_switch };  // As the netlists declare them.

dsp::Ramp easing(double sample_rate) { return dsp::Ramp(sample_rate / oversampling, 0.005); }

/// The RMS gain over the octaves that hold most of the piano's power.
double piano_band_gain(const TunedModel& stack) {
  constexpr std::array<double, 5> frequencies_hz{200, 320, 500, 800, 1300};
  const circuit::SmallSignal response(stack.network, {}, {}, stack.knobs.siemens());
  double power = 0;
  for (const double hz : frequencies_hz) power += std::norm(response.gain(hz, {}));
  return std::sqrt(power / frequencies_hz.size());
}

}  // namespace

ToneStack::ToneStack(ToneVoicing voicing, double sample_rate)
    : network_(rig_circuit(netlists.at(static_cast<std::size_t>(voicing))), sample_rate, 1),
      make_up_gain_(static_cast<float>(1 / piano_band_gain(network_))),
      pots_{{{easing(sample_rate)}, {easing(sample_rate)}, {easing(sample_rate)}}} {
  const circuit::Model& model = network_.model;
  if (model.rows.states.count != stack_states || model.rows.op_amps.end() != stack_states + 1) {
    throw std::logic_error("a tone stack's netlist does not have the size of its kernel");
  }
  reset();
}

void ToneStack::turn_knobs(const TubeSettings& settings) noexcept {
  pots_[bass_knob].wanted = settings.bass;
  pots_[mid_knob].wanted = settings.mid;
  pots_[treble_knob].wanted = settings.treble;
  network_.knobs.set_knob(bright_switch, settings.bright ? 1 : 0);
}

StackFilter::Matrix ToneStack::tuned_matrix() noexcept {
  network_.tune();
  // Each column is what four steps make of a 1 in one state, or in the frame's first sample.
  const circuit::Matrix& step = network_.matrix;
  StackFilter::Matrix frame{};
  for (int column = 0; column <= stack_states; ++column) {
    Lanes states;
    std::copy_n(step.column(column), stack_states, states.begin());
    double output = step(stack_states, column);
    for (int made = 1; made <= oversampling; ++made) {
      frame[column].outputs[made - 1] = make_up_gain_ * output;
      // A later sample has the same response, cut short.
      if (column == stack_states) frame[stack_states + oversampling - made].states = states;
      if (made == oversampling) break;
      Lanes next{};
      output = 0;
      for (int from = 0; from < stack_states; ++from) {
        for (int row = 0; row < stack_states; ++row) next[row] += states[from] * step(row, from);
        output += states[from] * step(stack_states, from);
      }
      states = next;
    }
    frame[column].states = states;
  }
  for (int late = 1; late < oversampling; ++late) {
    std::copy_n(frame[stack_states].outputs.begin(), oversampling - late, &frame[stack_states + late].outputs[late]);
  }
  return frame;
}

void ToneStack::reset() noexcept {
  for (int knob = 0; EasedPot & pot : pots_) {
    pot.eased.reset(pot.wanted);
    network_.knobs.set_knob(knob++, pot.wanted);
  }
  network_.knobs.reset();
  filter_.matrix = target_ = tuned_matrix();
  filter_.states = {};
  filter_.gliding = false;
}

void ToneStack::tick() noexcept {
  for (int knob = 0; EasedPot & pot : pots_) {
    pot.eased.tick(pot.wanted);
    network_.knobs.set_knob(knob++, pot.eased.value());
  }
  if (filter_.gliding) filter_.matrix = target_;
  filter_.gliding = false;
  filter_.glided_frames = 0;
  for (StackFilter::Matrix& slope : filter_.slopes) {
    if (!network_.knobs.tick()) {
      if (!filter_.gliding) return;  // Knobs that rest now will rest until they are next turned.
      slope = {};
      continue;
    }
    filter_.gliding = true;
    const StackFilter::Matrix from = std::exchange(target_, tuned_matrix());
    for (std::size_t i = 0; i < slope.size(); ++i) {
      for (int row = 0; row < stack_states; ++row) {
        slope[i].states[row] = (target_[i].states[row] - from[i].states[row]) / StackFilter::frames_per_slope;
        slope[i].outputs[row] = (target_[i].outputs[row] - from[i].outputs[row]) / StackFilter::frames_per_slope;
      }
    }
  }
}

void ToneStack::process(std::span<float> volts) noexcept {
  for (; volts.size() >= oversampling; volts = volts.subspan(oversampling)) {
    const StackFilter::Matrix* slope = filter_.gliding ? &filter_.next_slope() : nullptr;
    StackFilter::Column sum{};
    for (int i = 0; i < std::ssize(filter_.matrix); ++i) {
      StackFilter::Column& column = filter_.matrix[i];
      const double weight = i < stack_states ? filter_.states[i] : volts[i - stack_states];
      for (int row = 0; row < stack_states; ++row) {
        if (slope != nullptr) {
          column.states[row] += (*slope)[i].states[row];
          column.outputs[row] += (*slope)[i].outputs[row];
        }
        sum.states[row] += weight * column.states[row];
        sum.outputs[row] += weight * column.outputs[row];
      }
    }
    filter_.states = sum.states;
    for (int step = 0; step < oversampling; ++step) volts[step] = static_cast<float>(sum.outputs[step]);
  }
}

}  // namespace reedbar::effects::tube
