#include "effects/tube/triode_stage.hpp"

#include "circuit/koren.hpp"

namespace reedbar::effects::tube {
namespace {

/// The tube's three capacitances, seen from its two ports and scaled by `per_second`.
PortMatrix capacitance(const circuit::TriodeModel& tube, double per_second) {
  const double across = tube.grid_plate_farads;
  return {per_second * Ports{tube.grid_cathode_farads + across, -across},
          per_second * Ports{-across, tube.plate_cathode_farads + across}};
}

}  // namespace

TriodeStage::OperatingPoint TriodeStage::find_rest(const StageParts& parts) noexcept {
  // With every capacitor open, the cathode resistor is common to both ports.
  const double common = parts.cathode_ohms;
  const TriodeJunction at_dc{
      parts.tube, {{parts.leak_ohms + parts.stopper_ohms + common, common}, {common, parts.plate_ohms + common}}};
  const Ports volts = at_dc.port_volts({0, supply_volts});
  const double grid_amperes = circuit::grid_current(volts.grid).amperes;
  const auto plate = circuit::plate_current(parts.tube, volts.grid, volts.plate);
  const double divider = parts.leak_ohms / (parts.leak_ohms + parts.source_ohms);
  return {.volts = volts,
          .cathode_volts = common * (grid_amperes + plate.amperes),
          .coupling_volts = parts.leak_ohms * grid_amperes,
          .amperes = plate.amperes,
          .gain = divider * plate.per_grid_volt / (plate.per_plate_volt + 1 / parts.plate_ohms)};
}

// Gear's rule is dv/dt = (3v − 4·last + older) / 2T. The cathode capacitor's port resistance, a tenth of an ohm, is
// left out of the junction's.
TriodeStage::TriodeStage(const StageParts& parts, double sample_rate)
    : rest_(find_rest(parts)),
      coupling_step_ohms_(1 / (sample_rate * parts.coupling_farads)),
      cathode_step_ohms_(1 / (sample_rate * parts.cathode_farads)),
      cathode_siemens_(1 / parts.cathode_ohms),
      input_siemens_(1 / (parts.source_ohms + coupling_step_ohms_ / 2 + parts.leak_ohms)),
      leak_share_(parts.leak_ohms * input_siemens_),
      siemens_{1 / (parts.stopper_ohms + parts.leak_ohms * (1 - leak_share_)), 1 / parts.plate_ohms},
      junction_{parts.tube,
                inverse(diagonal(siemens_.grid, siemens_.plate) + capacitance(parts.tube, 1.5 * sample_rate))},
      from_source_(junction_.port_ohms * diagonal(siemens_.grid, siemens_.plate)),
      from_last_(junction_.port_ohms * capacitance(parts.tube, 2 * sample_rate)),
      from_older_(junction_.port_ohms * capacitance(parts.tube, -0.5 * sample_rate)),
      table_(junction_, (rest_.volts + junction_.port_ohms * Ports{0, rest_.amperes}).plate) {
  reset();
}

void TriodeStage::reset() noexcept {
  coupling_wave_ = rest_.coupling_volts;
  cathode_wave_ = rest_.cathode_volts;
  last_ = older_ = rest_.volts;
  plate_amperes_ = rest_.amperes;
}

}  // namespace reedbar::effects::tube
