#include "effects/clipper/omega_table.hpp"

#include "circuit/koren.hpp"

namespace reedbar::effects {

const OmegaTable& OmegaTable::get() noexcept {
  static const OmegaTable table;
  return table;
}

OmegaTable::OmegaTable() noexcept {
  double from = lowest, value = circuit::wright_omega(from - offset);
  for (std::uint64_t cell = first_cell; Cubic & cubic : cubics_) {
    const auto to = std::bit_cast<double>(++cell << fraction_bits);
    const double next = circuit::wright_omega(to - offset);
    // Hermite's cubic about the cell's start, whose slope is continuous from cell to cell; then moved to be about 0.
    const double width = to - from, chord = (next - value) / width;
    const double slope = value / (1 + value), next_slope = next / (1 + next);
    const double square = (3 * chord - 2 * slope - next_slope) / width;
    const double cube = (slope + next_slope - 2 * chord) / (width * width);
    cubic = {value - from * (slope - from * (square - from * cube)), slope - from * (2 * square - 3 * from * cube),
             square - 3 * from * cube, cube};
    from = to;
    value = next;
  }
}

}  // namespace reedbar::effects
