#include "circuit/sparse/seating.hpp"

#include <algorithm>
#include <tuple>

#include "circuit/devices/laws.hpp"
#include "circuit/formula/formula.hpp"

namespace reedbar::circuit {
namespace {

bool are_of_a_kind(const Port& a, const Port& b) {
  if (a.is_shockley() && b.is_shockley()) return true;
  if (a.law != b.law) return false;
  return a.law != Port::Law::formula || a.formula->has_the_steps_of(*b.formula);
}

/// The first port of each device. The pairs, which need an even block, come first, and then the largest.
std::vector<std::vector<int>> sort_into_kinds(const std::vector<Port>& ports) {
  std::vector<std::vector<int>> kinds;
  for (int first = 0; first < std::ssize(ports); first += ports_of_device(ports[first])) {
    const auto known = std::ranges::find_if(
        kinds, [&](const std::vector<int>& kind) { return are_of_a_kind(ports[kind[0]], ports[first]); });
    (known == kinds.end() ? kinds.emplace_back() : *known).push_back(first);
  }
  std::ranges::sort(kinds, {}, [&](const std::vector<int>& kind) {
    return std::tuple(!ports[kind[0]].paired(), -ports_of_device(ports[kind[0]]), -std::ssize(kind), kind[0]);
  });
  return kinds;
}

}  // namespace

// Each batch fills the first gap that it can without making its kind need one batch more.
std::vector<Seating> seat_devices(const std::vector<Port>& ports, int lanes) {
  std::vector<Seating> batches;
  std::vector<int> taken(ports.size());  // How many lanes of each block.
  for (const std::vector<int>& kind : sort_into_kinds(ports)) {
    const int depth = ports_of_device(ports[kind[0]]), stride = ports[kind[0]].paired() ? 2 : 1;
    auto next = kind.begin();
    for (int block = 0; next != kind.end(); block += stride) {
      const int lane = *std::max_element(taken.begin() + block, taken.begin() + block + depth);
      const int left = static_cast<int>(kind.end() - next), count = std::min(left, lanes - lane);
      if (count <= (left - 1) % lanes) continue;
      batches.push_back({{next, next + count}, block, lane});
      std::fill_n(taken.begin() + block, depth, lane + count);
      next += count;
    }
  }
  return batches;
}

}  // namespace reedbar::circuit
