#include "effects/tube/triodes_kernel.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "dsp/quad.hpp"

namespace reedbar::effects::tube {
namespace {

using dsp::Quad;

struct PortQuads {
  Quad grid, plate;
};

[[gnu::always_inline]] inline Quad quad(const Lanes& lanes) noexcept { return Quad::load(lanes); }

[[gnu::always_inline]] inline void add_column(PortQuads& sum, const PortLanes& column, const Quad& weight) noexcept {
  sum = {sum.grid + quad(column.grid) * weight, sum.plate + quad(column.plate) * weight};
}

/// JunctionTable::port_volts(), with the plates' waves as shifts from rest. With three tubes the last lane is a dummy.
template <int tubes>
[[gnu::always_inline]] inline PortQuads junction_volts(const TriodeLanes& lanes, const PortQuads& incident) noexcept {
  // From 256 to 512, a double's first eight bits after the point are the cell, and the rest the place within it.
  constexpr double octave = 256;
  constexpr int fraction_bits = 44;
  const Quad shift = incident.plate;
  const Quad past_onset = (incident.grid - quad(lanes.onset.constant)) -
                          shift * (quad(lanes.onset.linear) + shift * quad(lanes.onset.square));
  const Quad span = quad(lanes.span.constant) + shift * (quad(lanes.span.linear) + shift * quad(lanes.span.square));
  const Quad scale = span + Quad::all(JunctionTable::squeeze) * max(past_onset, Quad::all(0));
  const Quad cells_past = Quad::all(JunctionTable::cells_to_onset) * past_onset / scale;
  const Quad place = min(max(cells_past + Quad::all(octave + JunctionTable::cells_to_onset), Quad::all(octave)),
                         Quad::all(octave + JunctionTable::last_place));
  const Quad x = place - (place & Quad::all(std::bit_cast<double>(~std::uint64_t{0} << fraction_bits)));

  const auto lines = [&](int lane) __attribute__((always_inline)) {
    const auto& [even, odd] = lanes.cells[lane][std::bit_cast<std::uint64_t>(place[lane]) >> fraction_bits & 0xFF];
    const Quad s = shift.spread(lane);
    return (Quad::load(even.constant) + s * (Quad::load(even.linear) + s * Quad::load(even.square))) +
           x.spread(lane) * (Quad::load(odd.constant) + s * (Quad::load(odd.linear) + s * Quad::load(odd.square)));
  };
  const Quad third = lines(2);
  const auto [low_grid, low_plate, high_grid, high_plate] =
      transposed(lines(0), lines(1), third, tubes == 4 ? lines(3) : third);
  const Quad high_scale = scale * (x * x);
  return {(incident.grid - scale * low_grid) - high_scale * high_grid,
          ((shift + quad(lanes.resting_plate_wave)) - scale * low_plate) - high_scale * high_plate};
}

/// TriodeStage::step(), with the state in registers.
struct RunningStages {
  [[gnu::always_inline]] explicit RunningStages(const TriodeLanes::State& state) noexcept
      : coupling_wave(quad(state.coupling_wave)),
        cathode_wave(quad(state.cathode_wave)),
        volts{quad(state.volts.grid), quad(state.volts.plate)},
        incident{quad(state.incident.grid), quad(state.incident.plate)} {}

  [[gnu::always_inline]] void store(TriodeLanes::State& state) const noexcept {
    coupling_wave.store(state.coupling_wave.data());
    cathode_wave.store(state.cathode_wave.data());
    volts.grid.store(state.volts.grid.data());
    volts.plate.store(state.volts.plate.data());
    incident.grid.store(state.incident.grid.data());
    incident.plate.store(state.incident.plate.data());
  }

  /// Returns the plates' swing, and sets `extra_amperes`.
  template <int tubes>
  [[gnu::always_inline]] Quad step(const TriodeLanes& lanes, const Quad& input, const Quad& rail, const Quad& feedback,
                                   Quad& extra_amperes) noexcept {
    add_column(incident, lanes.from_rail, rail);
    add_column(incident, lanes.from_input, input);
    add_column(incident, lanes.from_feedback, feedback);

    // All that can be done before the junctions answer: the capacitors' waves as if the ports had no volts.
    const Quad coupled = input - coupling_wave, cathode = cathode_wave + feedback;
    const PortQuads source{quad(lanes.leak_share) * coupled - cathode, rail - cathode};
    coupling_wave =
        coupling_wave + quad(lanes.coupling_per_input) * coupled + quad(lanes.coupling_per_grid) * source.grid;
    cathode_wave = quad(lanes.cathode_kept) * cathode_wave + quad(lanes.cathode_per_grid) * source.grid +
                   quad(lanes.cathode_per_plate) * source.plate;
    PortQuads next{quad(lanes.from_older_grid.grid) * volts.grid,
                   quad(lanes.from_older_grid.plate) * volts.grid - quad(lanes.resting_plate_wave)};
    add_column(next, lanes.from_older_plate, volts.plate);
    add_column(next, lanes.from_coupling, coupling_wave);
    add_column(next, lanes.from_cathode, cathode_wave);

    volts = junction_volts<tubes>(lanes, incident);
    add_column(next, lanes.from_last_grid, volts.grid);
    add_column(next, lanes.from_last_plate, volts.plate);
    incident = next;
    coupling_wave = coupling_wave - quad(lanes.coupling_per_grid) * volts.grid;
    cathode_wave =
        cathode_wave - quad(lanes.cathode_per_grid) * volts.grid - quad(lanes.cathode_per_plate) * volts.plate;
    extra_amperes = quad(lanes.plate_siemens) * (source.plate - volts.plate) - quad(lanes.resting_amperes);
    return volts.plate + (cathode - quad(lanes.resting_plate_volts));
  }

  Quad coupling_wave, cathode_wave;
  PortQuads volts, incident;
};

[[gnu::always_inline]] inline Quad filter_frame(StackFilter& filter, const Lanes& samples) noexcept {
  if (filter.gliding) [[unlikely]] {
    const StackFilter::Matrix& slope = filter.next_slope();
    for (std::size_t i = 0; i < slope.size(); ++i) {
      (quad(filter.matrix[i].states) + quad(slope[i].states)).store(filter.matrix[i].states.data());
      (quad(filter.matrix[i].outputs) + quad(slope[i].outputs)).store(filter.matrix[i].outputs.data());
    }
  }
  Quad states = Quad::all(0), outputs = states;
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i) {
    const Quad weight = Quad::all(i < 4 ? filter.states[i] : samples[i - 4]);
    states = states + quad(filter.matrix[i].states) * weight;
    outputs = outputs + quad(filter.matrix[i].outputs) * weight;
  }
  states.store(filter.states.data());
  return outputs;
}

/// The Driver runs this many frames behind the first tube, so that it never waits for the tone stack.
constexpr int driver_lag_frames = 2;

/// A tick's samples. Pass n takes frame n through the first tube, and frame n − `lag` through the Driver.
struct Passes {
  int frames, lag;
  std::array<Lanes, dsp::tick_frames + driver_lag_frames> for_driver;
  std::array<float, (dsp::tick_frames + driver_lag_frames) * oversampling> volts;  // In, and then out.
};

template <int tubes>
[[gnu::noinline]] void run_passes(Triodes& triodes, const TriodeControls& controls, Passes& passes, int from,
                                  int to) noexcept {
  const TriodeLanes& lanes = triodes.lanes;
  RunningStages stages(lanes.state);
  OutputStage& output = triodes.output;
  double recovered_volts = triodes.recovered_volts;
  for (int pass = from; pass < to; ++pass) {
    const bool has_input = pass < passes.frames;
    const double tube_share = tubes == 4 && has_input ? controls.tube_share[pass] : 1;
    Lanes amplified;
#pragma GCC unroll 1
    for (int i = 0; i < oversampling; ++i) {
      float& sample = passes.volts[pass * oversampling + i];
      Quad amperes;
      const Quad swing = stages.step<tubes>(
          lanes, Quad::of(passes.for_driver[pass][i], recovered_volts, sample, sample),
          Quad::of(output.supply().filtered_volts(), output.supply().rail_volts(), supply_volts, supply_volts),
          Quad::of(output.feedback_volts(), 0, 0, 0), amperes);
      recovered_volts = swing[Triodes::recovery_lane];
      sample = static_cast<float>(
          output.step(swing[Triodes::driver_lane], amperes[Triodes::recovery_lane] + amperes[Triodes::driver_lane]));
      amplified[i] = swing[Triodes::first_lane] * lanes.per_gain[Triodes::first_lane];
      if constexpr (tubes == 4) {
        const double old = swing[Triodes::old_first_lane] * lanes.per_gain[Triodes::old_first_lane];
        amplified[i] = old + tube_share * (amplified[i] - old);
      }
    }
    if (!has_input) continue;
    Quad toned = filter_frame(*controls.stack, amplified);
    if (controls.old_stack != nullptr) [[unlikely]] {
      const Quad old = filter_frame(*controls.old_stack, amplified);
      toned = old + Quad::all(controls.stack_share[pass]) * (toned - old);
    }
    (toned * Quad::all(controls.volume[pass])).store(passes.for_driver[pass + passes.lag].data());
  }
  stages.store(triodes.lanes.state);
  triodes.recovered_volts = recovered_volts;
}

}  // namespace

// In the first passes the Driver has nothing to do, and in the last the first tube. Their lanes run, and are put back.
template <>
void run_triodes<dsp::compiled_isa>(Triodes& triodes, const TriodeControls& controls, float* volts,
                                    int frames) noexcept {
  const auto run = controls.tube_changes ? run_passes<4> : run_passes<3>;
  const int lag = std::min(frames, driver_lag_frames);
  Passes passes;
  passes.frames = frames;
  passes.lag = lag;
  std::fill_n(passes.for_driver.begin(), driver_lag_frames, Lanes{});
  std::fill_n(std::copy_n(volts, frames * oversampling, passes.volts.begin()), driver_lag_frames * oversampling, 0.F);

  TriodeLanes::State& state = triodes.lanes.state;
  TriodeLanes::State kept = state;
  const OutputStage kept_output = triodes.output;
  const double kept_recovered_volts = triodes.recovered_volts;
  run(triodes, controls, passes, 0, lag);
  for (const int lane : {Triodes::recovery_lane, Triodes::driver_lane}) state.copy_lane(lane, kept, lane);
  triodes.output = kept_output;
  triodes.recovered_volts = kept_recovered_volts;

  run(triodes, controls, passes, lag, frames);

  kept = state;
  run(triodes, controls, passes, frames, frames + lag);
  for (const int lane : {Triodes::first_lane, Triodes::old_first_lane}) state.copy_lane(lane, kept, lane);
  std::copy_n(&passes.volts[lag * oversampling], frames * oversampling, volts);
}

}  // namespace reedbar::effects::tube
