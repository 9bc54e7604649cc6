#include "circuit/sparse/choice.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace reedbar::circuit {

// The limits are where the two were timed to cost the same. The dense solver is unrolled for up to six simple ports.
// Matrices beat it sooner on a gentle chord, but not on bright input or while a knob moves, and those set the budget.
bool sparse_is_cheaper(const Model& model, const Snapshot& rest) {
  constexpr int most_general_ports = 3, most_matrix_entries = 2500;
  constexpr double waking_volts = 0.7;  // A port this near its bound is likely to wake.
  const auto busy_ports = [&](const std::vector<int>& group) {
    return std::ranges::count_if(
        group, [&](int port) { return rest.port_volts[port] + waking_volts > model.ports[port].asleep_below_volts; });
  };
  std::ptrdiff_t in_all = 0;
  for (const std::vector<int>& group : model.groups) {
    if (busy_ports(group) >= Group::general_solver) return true;
    in_all += busy_ports(group);
  }
  return (in_all > most_general_ports && std::ranges::any_of(model.ports, &Port::general)) ||
         model.rows.op_amps.end() * model.columns.ports.first > most_matrix_entries;
}

// Both costs are rough counts of instructions in a step.
bool dense_is_far_cheaper(const Model& model, const Program& program) {
  double dense_cost = 0.4 * model.rows.op_amps.end() * model.columns.ports.end() + 250.0 * model.rows.ports.count;
  for (const std::vector<int>& group : model.groups) dense_cost += 0.4 * std::pow(group.size(), 3);
  return static_cast<double>(20 * program.sums.size() + 5 * program.for_slopes.products.size()) > 2 * dense_cost;
}

// Both costs are rough counts of cycles in a step.
bool matrices_are_cheaper(const Condensed& condensed, const Program& program, int lanes) {
  const auto count = [](const auto& list) { return static_cast<double>(list.size()); };
  const double vectors = (count(condensed.to_ports) + count(condensed.to_results) + 2 * count(condensed.ohms)) / lanes;
  return 0.7 * vectors < 100 + 7 * count(program.sums) + 0.6 * count(program.for_slopes.products);
}

}  // namespace reedbar::circuit
