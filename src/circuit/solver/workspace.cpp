#include "circuit/solver/workspace.hpp"

#include <utility>

namespace reedbar::circuit {

Workspace::Workspace(Model compiled, Glides glides)
    : model(std::move(compiled)),
      glide_from(glides == Glides::yes ? model.matrix : Matrix()),
      glide_to(model.matrix),
      matrix(model.rows.variables.first, model.columns.op_amps.end()),
      slope(glides == Glides::yes ? matrix : Matrix()),
      regions(model.op_amps.size()),
      awake(model.ports.size()),
      lowest(matrix.stride(), -unbounded),
      highest(matrix.stride(), unbounded),
      rows(matrix.stride()),
      next_rows(matrix.stride()),
      inputs(model.columns.inputs.count) {
  for (const std::vector<int>& ports : model.groups) groups.emplace_back(static_cast<int>(ports.size()));
  for (int row = 0; row < model.rows.outputs.end(); ++row) {
    highest[row] = row < model.rows.states.end() ? runaway_state : runaway_output_volts;
    lowest[row] = -highest[row];
  }
}

void regroup(Workspace& work) noexcept {
  for (std::size_t i = 0; i < work.groups.size(); ++i) {
    Group& group = work.groups[i];
    group.clear();
    for (const int index : work.model.groups[i]) {
      const Port& port = work.model.ports[index];
      if (work.awake[index]) group.add(port, index);
      work.highest[work.model.rows.ports[index]] = work.awake[index] ? unbounded : port.asleep_below_volts;
    }
  }
  gather_group_ohms(work);
}

void gather_group_ohms(Workspace& work) noexcept {
  for (Group& group : work.groups) {
    for (int from = 0; from < group.size; ++from) {
      const double* volts_per_ampere =
          work.matrix.column(work.model.columns.ports[group.members[from].index]) + work.model.rows.ports.first;
      double* column = &group.ohms[from * padded(group.size)];
      for (int to = 0; to < group.size; ++to) column[to] = volts_per_ampere[group.members[to].index];
      for (int to = group.size; to < padded(group.size); ++to) column[to] = 0;
    }
  }
}

}  // namespace reedbar::circuit
