#include <cmath>

#include "circuit/solver/newton.hpp"
#include "dsp/fast_math.hpp"
#include "dsp/simd.hpp"
#include "piano/preamp/twin.hpp"

// In ordinary playing only the two emitter junctions conduct, and barely move. Both lanes then take a Newton step or
// two together. A lane that clips is handed, for that step, to the general solver with all four junctions.
namespace reedbar::piano {
namespace {

#if defined(__x86_64__)
using PairArchitecture = xsimd::sse2;  // The AVX2 build fuses its multiplications and additions all the same.
#else
using PairArchitecture = xsimd::neon64;
#endif
using Pair = xsimd::batch<double, PairArchitecture>;
using PairBits = xsimd::batch<std::uint64_t, PairArchitecture>;
using PairFlags = Pair::batch_bool_type;
using Rows = std::array<Pair, Twin::ldr_row + 1>;

constexpr int emitter1 = 0, collector1 = 1, emitter2 = 2, collector2 = 3;
constexpr int max_joint_iterations = 3;
constexpr int max_failed_steps = 8;
constexpr double highest_joint_volts = 0.8;  // Half an ampere: far past anything that the circuit can supply.

[[gnu::always_inline]] inline Pair load(const Twin::Lanes& lanes) noexcept { return Pair::load_aligned(lanes.data()); }
[[gnu::always_inline]] inline void store(Twin::Lanes& lanes, Pair pair) noexcept { pair.store_aligned(lanes.data()); }
[[gnu::always_inline]] inline Pair entry(const Twin& twin, int row, int column) noexcept {
  return load(twin.matrix[row][column]);
}

/// The LDR as a Sherman-Morrison update: it carries `siemens` times the voltage that it would have at its midway value.
struct Ldr {
  Pair siemens;

  Ldr(const Twin& twin, float path_siemens) noexcept {
    const double extra = path_siemens - twin.midway_ldr_siemens;
    siemens = extra / (1 - extra * twin.matrix[Twin::ldr_row][Twin::ldr_column][0]);
  }

  /// The updated K: volts on port `to` for an ampere in port `from`.
  [[gnu::always_inline]] Pair ohms(const Twin& twin, int to, int from) const noexcept {
    const int row = Twin::port_row + to, column = Twin::port_column + from;
    return entry(twin, row, column) +
           entry(twin, row, Twin::ldr_column) * (siemens * entry(twin, Twin::ldr_row, column));
  }

  [[gnu::always_inline]] Pair open_volts(const Twin& twin, const Rows& open, int port) const noexcept {
    const int row = Twin::port_row + port;
    return open[row] + entry(twin, row, Twin::ldr_column) * (siemens * open[Twin::ldr_row]);
  }
};

/// Every row as it would be with no current in any junction.
[[gnu::always_inline]] inline Rows predict(const Twin& twin, float input_volts) noexcept {
  const Pair input{static_cast<double>(input_volts), 0.0};
  Rows rows;
#pragma GCC unroll 16
  for (int row = 0; row <= Twin::ldr_row; ++row) {
    Pair sum = entry(twin, row, Twin::supply_column) + entry(twin, row, Twin::input_column) * input;
    for (int i = 0; i < Twin::state_count; ++i) sum += entry(twin, row, i) * load(twin.state.capacitors[i]);
    rows[row] = sum;
  }
  return rows;
}

/// Adds the currents of every `Stride`th port, and the LDR's.
template <int Stride>
[[gnu::always_inline]] inline Rows add_currents(const Twin& twin, const Ldr& ldr, Rows rows,
                                                const std::array<Pair, Twin::port_count>& amperes) noexcept {
#pragma GCC unroll 16
  for (int row = Twin::ldr_row; row >= 0; --row) {
    for (int i = 0; i < Twin::port_count; i += Stride)
      rows[row] += entry(twin, row, Twin::port_column + i) * amperes[i];
    if (row < Twin::ldr_row) rows[row] += entry(twin, row, Twin::ldr_column) * (ldr.siemens * rows[Twin::ldr_row]);
  }
  return rows;
}

struct JointSolution {
  std::array<Pair, Twin::port_count> amperes;
  std::array<Pair, 2> volts;
  PairFlags converged;
};

/// Newton's method on the emitter junctions. It starts on the straight line through the last two steps, which does not
/// depend on this step's prediction, so the processor works on the exponentials and on that side by side.
[[gnu::always_inline]] inline JointSolution solve_emitters(const Twin& twin, const Ldr& ldr,
                                                           const Rows& open) noexcept {
  const circuit::Port &first = twin.ports[emitter1], &second = twin.ports[emitter2];
  const auto current = [](const circuit::Junction& junction, Pair volts) {
    const Pair bounded = xsimd::min(xsimd::max(volts, Pair(0.0)), Pair(highest_joint_volts));
    return dsp::fast_exp<Pair, PairBits>(bounded * junction.per_volt + junction.log_saturation_amperes);
  };
  const Pair k11 = ldr.ohms(twin, emitter1, emitter1), k12 = ldr.ohms(twin, emitter1, emitter2);
  const Pair k21 = ldr.ohms(twin, emitter2, emitter1), k22 = ldr.ohms(twin, emitter2, emitter2);
  const Pair p1 = ldr.open_volts(twin, open, emitter1), p2 = ldr.open_volts(twin, open, emitter2);
  Pair v1 = load(twin.state.port_volts[emitter1]) + load(twin.state.emitter_change_volts[0]);
  Pair v2 = load(twin.state.port_volts[emitter2]) + load(twin.state.emitter_change_volts[1]);

  for (int iteration = 1;; ++iteration) {
    const Pair i1 = current(first.forward, v1), i2 = current(second.forward, v2);
    const Pair g1 = i1 * first.forward.per_volt, g2 = i2 * second.forward.per_volt;
    const Pair a = 1.0 - k11 * g1, b = k12 * g2, c = k21 * g1, d = 1.0 - k22 * g2;
    const Pair inverse = 1.0 / (a * d - b * c);
    const Pair r1 = p1 + (k11 * i1 + (k12 * i2 - v1)), r2 = p2 + (k21 * i1 + (k22 * i2 - v2));
    const Pair step1 = (d * r1 + b * r2) * inverse, step2 = (c * r1 + a * r2) * inverse;
    v1 += step1;
    v2 += step2;
    const PairFlags converged =
        (xsimd::abs(step1) < Pair(first.tolerance_volts)) & (xsimd::abs(step2) < Pair(second.tolerance_volts));
    if (xsimd::all(converged) || iteration == max_joint_iterations || twin.state.overdriven[Twin::signal_lane])
        [[likely]] {
      return {{i1 + g1 * step1, Pair(0.0), i2 + g2 * step2, Pair(0.0)}, {v1, v2}, converged};
    }
  }
}

/// Solves the lanes that are not `solved` with all four junctions; false if that fails.
[[gnu::noinline]] bool solve_overdriven(Twin& twin, const Ldr& ldr, const Rows& open, PairFlags solved,
                                        std::array<Pair, Twin::port_count>& amperes) noexcept {
  Twin::Lanes needed, values;
  store(needed, xsimd::select(solved, Pair(0.0), Pair(1.0)));
  for (const int lane : {Twin::signal_lane, Twin::shadow_lane}) {
    circuit::Group& group = twin.groups[lane];
    group.warm = group.warm && twin.state.overdriven[lane];
    twin.state.overdriven[lane] = needed[lane] != 0;
    if (needed[lane] == 0) continue;

    std::array<double, Twin::port_count> open_volts, last_volts;
    for (int to = 0; to < Twin::port_count; ++to) {
      for (int from = 0; from < Twin::port_count; ++from) group.ohms(to, from) = ldr.ohms(twin, to, from).get(0);
      open_volts[to] = ldr.open_volts(twin, open, to).get(lane);
      last_volts[to] = twin.state.port_volts[to][lane];
    }
    if (!circuit::solve_group<dsp::compiled_isa>(group, open_volts.data(), last_volts.data())) return false;
    for (int port = 0; port < Twin::port_count; ++port) {
      store(values, amperes[port]);
      values[lane] = group.amperes[port];
      amperes[port] = load(values);
    }
  }
  return true;
}

[[gnu::always_inline]] inline float commit(Twin& twin, const Rows& rows) noexcept {
  Twin::State& state = twin.state;
  for (int i = 0; i < Twin::state_count; ++i) store(state.capacitors[i], rows[i]);
  store(state.emitter_change_volts[0], rows[Twin::port_row + emitter1] - load(state.port_volts[emitter1]));
  store(state.emitter_change_volts[1], rows[Twin::port_row + emitter2] - load(state.port_volts[emitter2]));
  for (int i = 0; i < Twin::port_count; ++i) store(state.port_volts[i], rows[Twin::port_row + i]);
  state.failed_steps = 0;

  const double volts = rows[Twin::output_row].get(Twin::signal_lane) - rows[Twin::output_row].get(Twin::shadow_lane);
  const double lifted = volts + twin.treble_lift * (volts - state.output_volts);
  state.output_volts = volts;
  return static_cast<float>(lifted);
}

/// A step that fails repeats the last output, and several in a row are a fault.
[[gnu::noinline]] float overdriven_step(Twin& twin, Ldr ldr, float input_volts, PairFlags solved, Pair emitter1_amperes,
                                        Pair emitter2_amperes) noexcept {
  const Rows open = predict(twin, input_volts);
  std::array amperes{emitter1_amperes, Pair(0.0), emitter2_amperes, Pair(0.0)};
  if (solve_overdriven(twin, ldr, open, solved, amperes))
    return commit(twin, add_currents<1>(twin, ldr, open, amperes));
  if (++twin.state.failed_steps == max_failed_steps) {
    twin.state = twin.resting;
    ++twin.faults;
  }
  return static_cast<float>(twin.state.output_volts);
}

[[gnu::always_inline]] inline float step(Twin& twin, const Ldr& ldr, float input_volts) noexcept {
  const Rows open = predict(twin, input_volts);
  const JointSolution joint = solve_emitters(twin, ldr, open);
  Rows rows = add_currents<2>(twin, ldr, open, joint.amperes);
  rows[Twin::port_row + emitter1] = joint.volts[0];
  rows[Twin::port_row + emitter2] = joint.volts[1];

  const auto asleep = [&](int port) { return rows[Twin::port_row + port] < Pair(twin.ports[port].asleep_below_volts); };
  const PairFlags solved = joint.converged & asleep(collector1) & asleep(collector2) &
                           (xsimd::max(joint.volts[0], joint.volts[1]) < Pair(highest_joint_volts));
  if (!xsimd::all(solved)) [[unlikely]] {
    return overdriven_step(twin, ldr, input_volts, solved, joint.amperes[emitter1], joint.amperes[emitter2]);
  }
  twin.state.overdriven = {};
  return commit(twin, rows);
}

}  // namespace

template <>
void run_twin<dsp::compiled_isa>(Twin& twin, float* volts, const float* ldr_siemens, int frames) noexcept {
  for (int frame = 0; frame < frames; ++frame) {
    const Ldr ldr(twin, ldr_siemens[frame]);
    for (int i = 0; i < twin.steps_per_frame; ++i, ++volts) *volts = step(twin, ldr, *volts);
  }
}

}  // namespace reedbar::piano
