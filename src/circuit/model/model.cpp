#include "circuit/model/model.hpp"

#include "circuit/model/equations.hpp"
#include "circuit/model/groups.hpp"

namespace reedbar::circuit {
namespace {

template <class List>
Span after(int first, const List& list, int extra = 0) {
  return {first, static_cast<int>(list.size()) + extra};
}

Model lay_out(const Network& network, int extra_outputs, std::span<const Node> watched) {
  Model model{};
  auto& [columns, rows, matrix, ports, groups, op_amps, midway_siemens, watched_nodes] = model;
  watched_nodes.assign(watched.begin(), watched.end());
  columns.states = rows.states = after(0, network.reactances);
  columns.inputs = after(columns.states.end(), network.inserts, 1);
  columns.supplies = columns.inputs.end();
  columns.ports = after(columns.supplies + 1, network.ports);
  columns.op_amps = after(columns.ports.end(), network.op_amps);
  columns.variables = after(columns.op_amps.end(), network.variables);
  rows.outputs = after(rows.states.end(), network.inserts, 1 + extra_outputs);
  rows.ports = after(rows.outputs.end(), network.ports);
  rows.op_amps = after(rows.ports.end(), network.op_amps);
  rows.watched = after(rows.op_amps.end(), watched);
  rows.variables = after(padded(rows.watched.end()), network.variables);
  matrix = Matrix(rows.variables.end(), columns.variables.end());

  ports.reserve(network.ports.size());
  for (const auto& port : network.ports) ports.push_back(port.port);
  for (const auto& op_amp : network.op_amps) op_amps.push_back(op_amp.model);
  for (const auto& variable : network.variables) midway_siemens.push_back(variable.midway_siemens);
  return model;
}

/// The right side of the node equations for a unit of each of the model's columns.
Matrix drives(const Network& network, const Model::Columns& columns, double per_second) {
  Matrix sides(network.unknown_count, columns.variables.end());
  for (int i = 0; i < columns.states.count; ++i) {
    const auto& part = network.reactances[i];
    add_to_column(sides, columns.states[i], part.path(), part.gain(per_second));
  }
  add_to_column(sides, columns.inputs[0], network.input, 1);
  for (int i = 1; i < columns.inputs.count; ++i) sides(network.inserts[i - 1].branch, columns.inputs[i]) = 1;
  add_to_column(sides, columns.supplies, network.supplies, 1);
  for (int i = 0; i < columns.ports.count; ++i) add_to_column(sides, columns.ports[i], network.ports[i].path, -1);
  for (int i = 0; i < columns.op_amps.count; ++i) sides(network.op_amps[i].branch, columns.op_amps[i]) = 1;
  for (int i = 0; i < columns.variables.count; ++i) {
    add_to_column(sides, columns.variables[i], network.variables[i].terminals, -1);
  }
  return sides;
}

/// Fills the model's rows from the unknowns' response to each column.
void read_rows(const Network& network, const Matrix& unknowns, bool at_dc, Model& model) {
  const auto read = [&](int row, const Terms& terms, double gain = 1) {
    for (int column = 0; column < unknowns.columns(); ++column) {
      for (const Term& term : terms) model.matrix(row, column) += gain * term.weight * unknowns(term.unknown, column);
    }
  };
  const Model::Rows& rows = model.rows;
  // A state is the voltage (or current) at which its reactance would carry no current (or voltage) in the next step.
  for (int i = 0; i < rows.states.count; ++i) {
    const double history = at_dc ? 0 : history_weight(network.reactances[i]);
    read(rows.states[i], network.reactances[i].terms, 1 + history);
    model.matrix(rows.states[i], model.columns.states[i]) -= history;
  }
  int output = rows.outputs.first;
  read(output++, {{network.output, 1}});
  for (const auto& insert : network.inserts) read(output++, {{insert.in, 1}});
  for (Node node = 0; output < rows.outputs.end(); ++node) read(output++, {{node, 1}});
  for (int i = 0; i < rows.ports.count; ++i) read(rows.ports[i], network.ports[i].voltage);
  for (int i = 0; i < rows.op_amps.count; ++i) read(rows.op_amps[i], network.op_amps[i].demand);
  for (int i = 0; i < rows.watched.count; ++i) read(rows.watched[i], {{model.watched_nodes[i], 1}});
  for (int i = 0; i < rows.variables.count; ++i) read(rows.variables[i], network.variables[i].terminals);
}

std::optional<Model> reduce(const Network& network, double sample_rate, int extra_outputs,
                            std::span<const Node> watched) {
  const double per_second = derivative_per_second(sample_rate);
  Model model = lay_out(network, extra_outputs, watched);
  const Matrix system = system_matrix(network, per_second);
  const std::optional<Matrix> unknowns = solve(system, drives(network, model.columns, per_second));
  if (!unknowns) return std::nullopt;
  read_rows(network, *unknowns, sample_rate == 0, model);
  model.groups = port_groups(network, system);
  return model;
}

}  // namespace

std::optional<Model> discrete_model(const Network& network, double sample_rate, std::span<const Node> watched) {
  return reduce(network, sample_rate, 0, watched);
}

std::optional<Model> dc_model(const Network& network) {
  Network bridged = network;
  for (const auto& insert : network.inserts) bridged.add_coupling({{insert.branch, 1}}, {{insert.in, 1}}, -1);
  return reduce(bridged, 0, network.node_count, {});
}

}  // namespace reedbar::circuit
