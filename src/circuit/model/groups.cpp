#include "circuit/model/groups.hpp"

#include <algorithm>
#include <functional>

namespace reedbar::circuit {
namespace {

using Flags = std::vector<char>;
using Lists = std::vector<std::vector<int>>;

/// Which equations hold each unknown, and which unknown each equation is solved for.
class Structure {
 public:
  explicit Structure(const Matrix& system) : equations_with_(system.rows()), unknown_of_(system.rows(), -1) {
    for (int unknown = 0; unknown < system.rows(); ++unknown) {
      for (int equation = 0; equation < system.rows(); ++equation) {
        if (system(equation, unknown) != 0) equations_with_[unknown].push_back(equation);
      }
    }
    for (int unknown = 0; unknown < system.rows(); ++unknown) {
      Flags tried(system.rows());
      match(unknown, tried);
    }
  }

  /// The unknowns that move with a current along that path.
  Flags moved_by(const Terms& path) const {
    Flags moved(unknown_of_.size());
    for (const Term& term : path) disturb(term.unknown, moved);
    return moved;
  }

 private:
  /// Kuhn's augmenting path. A regular matrix always has one.
  bool match(int unknown, Flags& tried) {
    for (const int equation : equations_with_[unknown]) {
      if (tried[equation]) continue;
      tried[equation] = true;
      if (unknown_of_[equation] < 0 || match(unknown_of_[equation], tried)) {
        unknown_of_[equation] = unknown;
        return true;
      }
    }
    return false;
  }

  void disturb(int equation, Flags& moved) const {
    const int unknown = unknown_of_[equation];
    if (unknown <= ground || moved[unknown]) return;
    moved[unknown] = true;
    for (const int next : equations_with_[unknown]) disturb(next, moved);
  }

  Lists equations_with_;
  std::vector<int> unknown_of_;
};

/// reaches[a][b]: port a's current moves port b's, directly or through other ports.
std::vector<Flags> reach_between_ports(const Network& network, const Matrix& system) {
  const Structure structure(system);
  const std::size_t count = network.ports.size();
  std::vector<Flags> reaches(count, Flags(count));
  for (std::size_t from = 0; from < count; ++from) {
    const Flags moved = structure.moved_by(network.ports[from].path);
    for (std::size_t to = 0; to < count; ++to) {
      const Terms& voltage = network.ports[to].voltage;
      reaches[from][to] =
          from == to || std::any_of(voltage.begin(), voltage.end(), [&](Term term) { return moved[term.unknown]; });
    }
  }
  for (std::size_t port = 0; port < count; ++port) {
    if (!network.ports[port].port.paired()) continue;
    reaches[port][port + 1] = reaches[port + 1][port] = true;
    ++port;
  }
  for (std::size_t port = 1; port < count; ++port) {
    if (network.ports[port].port.law != Port::Law::formula_input) continue;
    reaches[port][port - 1] = reaches[port - 1][port] = true;
  }
  for (std::size_t via = 0; via < count; ++via) {  // Warshall's closure.
    for (Flags& row : reaches) {
      if (row[via]) std::transform(row.begin(), row.end(), reaches[via].begin(), row.begin(), std::logical_or<>());
    }
  }
  return reaches;
}

}  // namespace

Lists port_groups(const Network& network, const Matrix& system) {
  const std::vector<Flags> reaches = reach_between_ports(network, system);
  Lists groups;
  for (int port = 0; port < std::ssize(reaches); ++port) {
    const auto own = std::find_if(groups.begin(), groups.end(), [&](const auto& group) {
      return reaches[port][group[0]] && reaches[group[0]][port];
    });
    (own == groups.end() ? groups.emplace_back() : *own).push_back(port);
  }
  // A group that drives another reaches all that the other does, and itself besides.
  const auto reach = [&](const auto& group) {
    return std::count(reaches[group[0]].begin(), reaches[group[0]].end(), 1);
  };
  std::sort(groups.begin(), groups.end(), [&](const auto& a, const auto& b) { return reach(a) > reach(b); });
  return groups;
}

}  // namespace reedbar::circuit
