#include "effects/clipper/clipper_kernel.hpp"

#include "dsp/quad.hpp"

namespace reedbar::effects {

template <>
int run_clipper<dsp::compiled_isa>(ClipperWork& work, float* volts, int steps) noexcept {
  using dsp::Quad;
  using enum ClipperStep::Source;
  const auto& columns = work.step.columns;
  const OmegaTable& omega = *work.omega;
  Quad early = Quad::load(work.rows), late = Quad::load(work.rows, 4);  // Four states, and two.
  double last = work.last_drop;
  int made = 0;
  for (; made < steps; ++made) {
    const Quad in = Quad::all(volts[made]);
    // Two chains of additions, which run side by side.
    const auto from_states = [&](int row) __attribute__((always_inline)) {
      const auto column = [&](int source) { return Quad::load(columns[source], row); };
      return (column(constant) + column(input) * in + column(0) * early.spread(0) + column(1) * early.spread(1) +
              column(2) * early.spread(2)) +
             (column(4) * late.spread(0) + column(5) * late.spread(1) + column(3) * early.spread(3));
    };
    const auto with_last_drop = [&](const Quad& sum, int row) __attribute__((always_inline)) {
      return sum + Quad::load(columns[last_drop], row) * Quad::all(last);
    };
    const Quad open = from_states(ClipperStep::drive_row);
    const double drive = open[0] + columns[last_drop][ClipperStep::drive_row] * last;

    // Each diode as if it were alone (Werner, Nangia, Bernardini, Smith and Sarti, AES Convention 139, 2015). That
    // leaves an error of about (R · Is / nVt)², under a microvolt.
    const Quad sums = Quad::all(work.step.knee) + Quad::of(1, -1, 1, -1) * Quad::all(drive);
    const Quad within = min(max(sums, Quad::all(OmegaTable::lowest)), Quad::all(OmegaTable::highest));
    const double dropped = omega.at(within[0]) - omega.at(within[1]);

    const Quad read = with_last_drop(open, ClipperStep::drive_row) +
                      Quad::load(columns[drop], ClipperStep::drive_row) * Quad::all(dropped);
    if (read[2] < work.lowest_demand[0] || read[2] > work.highest_demand[0] || read[3] < work.lowest_demand[1] ||
        read[3] > work.highest_demand[1]) [[unlikely]] {
      read.store(&work.rows[ClipperStep::drive_row]);
      break;
    }
    volts[made] = static_cast<float>(read[1]);
    const Quad next_early = with_last_drop(from_states(0), 0);
    late = with_last_drop(from_states(4), 4);
    early = next_early;
    last = dropped;
  }
  early.store(work.rows.data());
  late.store(&work.rows[4]);
  work.last_drop = last;
  return made;
}

}  // namespace reedbar::effects
