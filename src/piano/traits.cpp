#include "piano/traits.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::piano {

double to_even_scale(int index, double value) noexcept {
  return trait_table[index].logarithmic ? std::log(value) : value;
}

double from_even_scale(int index, double value) noexcept {
  const TraitInfo& info = trait_table[index];
  return std::clamp(info.logarithmic ? std::exp(value) : value, info.lowest, info.highest);
}

}  // namespace reedbar::piano
