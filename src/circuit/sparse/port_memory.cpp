#include "circuit/sparse/port_memory.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

namespace reedbar::circuit {
namespace {

using Combination = std::map<int, double>;  // A weight for each unknown but ground.

Combination combined(const Terms& terms, double gain = 1, Combination sum = {}) {
  for (const Term& term : terms) sum[term.unknown] += gain * term.weight;
  std::erase_if(sum, [](const auto& entry) { return entry.first == ground || entry.second == 0; });
  return sum;
}

double dot(const Combination& a, const Combination& b) {
  double sum = 0;
  for (const auto& [unknown, weight] : a) sum += b.contains(unknown) ? weight * b.at(unknown) : 0;
  return sum;
}

/// The currents in a port and in its partner that together flow along some other path.
struct Shares {
  double own, partner;
  bool operator==(const Shares&) const = default;
};

std::optional<Shares> shares_for(Combination path, const Combination& own, const Combination& partner) {
  constexpr double least_independence = 1e-5, rounding = 1e-10;
  const double aa = dot(own, own), bb = dot(partner, partner), ab = dot(own, partner);
  const double pa = dot(path, own), pb = dot(path, partner), determinant = aa * bb - ab * ab;
  if (aa == 0) return std::nullopt;
  const Shares shares = determinant > least_independence * aa * bb
                            ? Shares{(pa * bb - pb * ab) / determinant, (pb * aa - pa * ab) / determinant}
                            : Shares{pa / aa, 0};
  for (const auto& [unknown, weight] : own) path[unknown] -= shares.own * weight;
  for (const auto& [unknown, weight] : partner) path[unknown] -= shares.partner * weight;
  return dot(path, path) < rounding * rounding ? std::optional(shares) : std::nullopt;
}

/// Each port's path, with what its current drives at once through a stored charge.
std::vector<Combination> whole_paths(const Network& network, double per_second) {
  std::vector<Combination> paths;
  paths.reserve(network.ports.size());
  for (const auto& port : network.ports) paths.push_back(combined(port.path));
  for (const auto& part : network.reactances) {
    if (!part.stored_by_port) continue;
    Combination& path = paths[*part.stored_by_port];
    path = combined(part.path(), part.gain(per_second), combined(part.terms, 1, path));
  }
  return paths;
}

}  // namespace

StateHomes::StateHomes(const Network& network, double per_second, Batches& batches) {
  struct Room {
    std::optional<Shares> shares;
    bool barred = false;
  };
  const std::vector<Combination> paths = whole_paths(network, per_second);
  std::vector<Room> rooms(paths.size());
  const auto partner_port = [&](int port) {
    return !network.ports[port].port.paired() ? port : port + 1 - 2 * (batches.seats[port].block % 2);
  };

  // A port has one memory, so all that it holds must act along one path and fade alike.
  const auto remember = [&](int state, int port, double sign) {
    const Network::Reactance& part = network.reactances[state];
    const int partner = partner_port(port);
    const auto [index, lane] = batches.seats[port];
    PortBlock& block = batches.blocks[index];
    const double gain = part.gain(per_second), history = history_weight(part);
    const auto shares = shares_for(combined(part.path(), -sign), paths[port], paths[partner]);
    Room& room = rooms[port];
    if (!shares || room.barred || gain == 0) return false;
    if (room.shares && (room.shares != shares || block.memory_history[lane] != history)) return false;
    remembered_.push_back({state, port, sign * gain, sign, !room.shares});
    room.shares = shares;
    block.memory_history[lane] = history;
    (part.stored_by_port ? block.memory_per_ampere : block.memory_per_volt)[lane] += (1 + history) * gain;
    block.own_memory_share[lane] = shares->own;
    if (partner != port) batches.blocks[index ^ 1].partner_memory_share[lane] = shares->partner;
    return true;
  };

  // A stored charge that stays in the program reads its port's current, to which nothing may then be added.
  for (int state = 0; state < std::ssize(network.reactances); ++state) {
    const std::optional<int> port = network.reactances[state].stored_by_port;
    if (!port || remember(state, *port, 1)) continue;
    rooms[*port].barred = rooms[partner_port(*port)].barred = true;
    in_program_.push_back(state);
  }
  std::multimap<Combination, int> ports_across;
  for (int port = 0; port < std::ssize(paths); ++port) {
    ports_across.emplace(combined(network.ports[port].voltage), port);
  }
  // The largest goes first, as give() leaves a port's first with all that the others' charges are out by.
  std::vector<int> by_size(network.reactances.size());
  std::iota(by_size.begin(), by_size.end(), 0);
  std::ranges::sort(by_size, {},
                    [&](int i) { return std::pair(-std::abs(network.reactances[i].farads_or_henries), i); });
  for (const int state : by_size) {
    const Network::Reactance& part = network.reactances[state];
    const auto finds_a_port = [&](double sign) {
      const auto [first, end] = ports_across.equal_range(combined(part.terms, sign));
      return std::any_of(first, end, [&](const auto& entry) { return remember(state, entry.second, sign); });
    };
    if (!part.stored_by_port && !finds_a_port(1) && !finds_a_port(-1)) in_program_.push_back(state);
  }
}

void StateHomes::take(std::span<const double> states, double* program_states, Batches& batches) const noexcept {
  for (const int state : in_program_) *program_states++ = states[state];
  for (PortBlock& block : batches.blocks) block.memory = {};
  for (const Remembered& own : remembered_) {
    const auto [block, lane] = batches.seats[own.port];
    batches.blocks[block].memory[lane] += own.amperes_per_unit * states[own.state];
  }
}

// All but a port's first are voltages. They get the port's own, and the first gets the rest.
void StateHomes::give(std::span<double> states, const double* program_states, const Batches& batches) const noexcept {
  for (const int state : in_program_) states[state] = *program_states++;
  for (const Remembered& own : remembered_) {
    const auto [block, lane] = batches.seats[own.port];
    if (own.is_first) {
      states[own.state] = batches.blocks[block].memory[lane] / own.amperes_per_unit;
      continue;
    }
    states[own.state] = own.sign * batches.blocks[block].past[0][lane];
    const Remembered& first = *std::ranges::find(remembered_, own.port, &Remembered::port);
    states[first.state] -= states[own.state] * own.amperes_per_unit / first.amperes_per_unit;
  }
}

}  // namespace reedbar::circuit
