#include "circuit/solver/columns.hpp"
#include "circuit/solver/newton.hpp"
#include "circuit/solver/workspace.hpp"

// A template's `Rows` is the padded height of the matrix, which then fits in registers, or 0 for any height.
namespace reedbar::circuit {
namespace {

template <int Rows>
[[gnu::always_inline]] inline int height(const Workspace& work) noexcept {
  return Rows > 0 ? Rows : work.matrix.stride();
}

/// Calls `block.operator()<Height>(first_row)` to cover all rows.
template <int Rows, class Block>
[[gnu::always_inline]] inline void for_blocks(const Workspace& work, Block block) noexcept {
  if constexpr (Rows > 0) {
    block.template operator()<Rows>(0);
  } else {
    int row = 0;
    for (; row + 16 <= height<0>(work); row += 16) block.template operator()<16>(row);
    for (; row < height<0>(work); row += row_padding) block.template operator()<row_padding>(row);
  }
}

/// The next rows as they would be with no current in any port.
template <int Rows>
[[gnu::always_inline]] inline void predict(Workspace& work) noexcept {
  const Model::Columns& columns = work.model.columns;
  const int stride = height<Rows>(work);
  for_blocks<Rows>(
      work, [&]<int Height>(int row) __attribute__((always_inline)) {
        const double* matrix = work.matrix.column(0) + row;
        Sum<Height> sum(matrix + columns.supplies * stride);
        for (int i = 0; i < columns.inputs.count; ++i) sum.add(matrix + columns.inputs[i] * stride, work.inputs[i]);
        int i = 0;
        if (Height <= 3 * lanes && columns.states.count >= 4) {
          // With so few rows the time goes in waiting for each addition, so two chains run side by side.
          Sum<Height> other(matrix, work.rows[0]);
          for (i = 1; i + 1 < columns.states.count; i += 2) {
            sum.add(matrix + i * stride, work.rows[i]);
            other.add(matrix + (i + 1) * stride, work.rows[i + 1]);
          }
          if (i < columns.states.count) sum.add(matrix + i * stride, work.rows[i]);
          sum.add(other);
        } else {
          for (; i < columns.states.count; ++i) sum.add(matrix + i * stride, work.rows[i]);
        }
        sum.store(work.next_rows.data() + row);
      });
}

template <int Rows>
[[gnu::always_inline]] inline void add_currents(Workspace& work, const Group& group) noexcept {
  const int stride = height<Rows>(work);
  for_blocks<Rows>(
      work, [&]<int Height>(int row) __attribute__((always_inline)) {
        const double* ports = work.matrix.column(0) + work.model.columns.ports.first * stride + row;
        Sum<Height> sum(work.next_rows.data() + row);
        for (int i = 0; i < group.size; ++i) sum.add(ports + group.members[i].index * stride, group.amperes[i]);
        sum.store(work.next_rows.data() + row);
      });
}

/// Solves one step with the present ports and regions; false if Newton's method has not converged.
template <int Rows>
[[gnu::always_inline]] inline bool attempt(Workspace& work) noexcept {
  predict<Rows>(work);
  const int first_port = work.model.rows.ports.first;
  for (Group& group : work.groups) {
    if (group.size == 0) continue;
    if (!solve_group<dsp::compiled_isa>(group, &work.next_rows[first_port], &work.rows[first_port])) return false;
    add_currents<Rows>(work, group);
  }
  return true;
}

/// A NaN is out of bounds.
template <int Rows>
[[gnu::always_inline]] inline bool within_bounds(const Workspace& work) noexcept {
  const auto within = [&](int row) {
    const Doubles values = load(&work.next_rows[row]);
    return (values >= load(&work.lowest[row])) & (values <= load(&work.highest[row]));
  };
  auto all = within(0);
  for (int row = lanes; row < height<Rows>(work); row += lanes) all = all & within(row);
  return xsimd::all(all);
}

bool out_of_bounds(const Workspace& work, int row) noexcept {
  return !(work.next_rows[row] >= work.lowest[row] && work.next_rows[row] <= work.highest[row]);
}

/// Wakes the sleeping ports that have begun to conduct, or all of them; false if there were none.
bool wake_ports(Workspace& work, bool all) noexcept {
  bool woken = false;
  for (int i = 0; i < work.model.rows.ports.count; ++i) {
    if (!work.awake[i] && (all || out_of_bounds(work, work.model.rows.ports[i]))) work.awake[i] = woken = true;
  }
  if (woken) regroup(work);
  return woken;
}

/// Moves the first op-amp that is in the wrong region of its law to the next one, which is Murty's rule and ends for
/// any circuit with one solution; false if there was none.
bool change_a_region(Workspace& work, bool only_to_rails) noexcept {
  const Model& model = work.model;
  for (int i = 0; i < model.rows.op_amps.count; ++i) {
    const int row = model.rows.op_amps[i];
    if (!out_of_bounds(work, row) || (only_to_rails && work.regions[i] != Region::linear)) continue;
    const bool regenerative = work.matrix(row, model.columns.op_amps[i]) > 1;
    const Region region = next_region(model.op_amps[i], work.regions[i], work.next_rows[row], regenerative);
    if (region == work.regions[i]) continue;
    work.regions[i] = region;
    fold_op_amps<dsp::compiled_isa>(work);
    for (Group& group : work.groups) group.warm = false;
    return true;
  }
  return false;
}

/// Changes ports and regions until the step is consistent. Ports only wake, and after a few changes op-amps only go to
/// their rails, so the work is bounded.
[[gnu::noinline]] bool settle(Workspace& work, bool converged) noexcept {
  const int free_changes = 4 * work.model.rows.op_amps.count + 2;
  for (int changes = 0; wake_ports(work, !converged) || change_a_region(work, changes++ >= free_changes);) {
    converged = attempt<0>(work);
  }
  for (int row = 0; row < work.model.rows.outputs.end(); ++row) converged = converged && !out_of_bounds(work, row);
  return converged;
}

template <int Rows>
[[gnu::always_inline]] inline void glide(Workspace& work) noexcept {
  if (work.steps_into_frame == 0) {
    double* matrix = work.matrix.column(0);
    const double* slope = work.slope.column(0);
    const int entries = work.model.columns.ports.end() * height<Rows>(work);
    for (int i = 0; i < entries; i += lanes) (load(matrix + i) + load(slope + i)).store_aligned(matrix + i);
    ++work.glided_frames;
    if (!work.groups.empty()) gather_group_ohms(work);
  }
  if (++work.steps_into_frame == work.steps_per_frame) work.steps_into_frame = 0;
}

template <int Rows>
[[gnu::noinline]] int run(Workspace& work, float* volts, int steps) noexcept {
  for (int step = 0; step < steps; ++step) {
    if (work.glide_frames > 0) glide<Rows>(work);
    work.inputs[0] = volts[step];
    const bool converged = attempt<Rows>(work);
    if (!(converged && within_bounds<Rows>(work)) && !settle(work, converged)) [[unlikely]] {
      return step;
    }
    volts[step] = static_cast<float>(work.next_rows[work.model.rows.outputs.first] - work.output_offset_volts);
    work.rows.swap(work.next_rows);
  }
  return steps;
}

}  // namespace

template <>
int run_steps<dsp::compiled_isa>(Workspace& work, float* volts, int steps) noexcept {
  switch (work.matrix.stride()) {
    case 4: return run<4>(work, volts, steps);
    case 8: return run<8>(work, volts, steps);
    case 12: return run<12>(work, volts, steps);
    case 16: return run<16>(work, volts, steps);
    default: return run<0>(work, volts, steps);
  }
}

}  // namespace reedbar::circuit
