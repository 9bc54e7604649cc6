#include "circuit/devices/diode.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

namespace reedbar::circuit {
namespace {

double emission_volts(const Diode& diode) { return diode.model.emission * diode.model.thermal_volts; }

Junction junction_of(const Diode& diode) { return {diode.model.saturation_amperes, emission_volts(diode)}; }

bool is_real(const DiodeModel& model) { return model.knee_amperes > 0 || model.recombination_amperes > 0; }
bool stores_charge(const DiodeModel& model) { return model.transit_seconds > least_lag_seconds; }

bool is_plain(const DiodeModel& model) {
  return !is_real(model) && !stores_charge(model) && model.series_ohms == 0 && model.breakdown_volts == 0 &&
         model.depletion.farads == 0;
}

/// Only one of two opposed diodes conducts at a time, so one resistor serves both. Neither reaches a breakdown.
bool can_share_a_port(const DiodeModel& a, const DiodeModel& b) {
  const auto is_simple = [](const DiodeModel& model) {
    return !is_real(model) && !stores_charge(model) && (model.breakdown_volts == 0 || model.breakdown_volts > 4);
  };
  return is_simple(a) && is_simple(b) && a.series_ohms == b.series_ohms;
}

/// Like diodes side by side are one diode with the sum of their areas.
std::vector<Diode> merge_parallel(const std::vector<Diode>& diodes) {
  std::vector<Diode> merged;
  for (const Diode& diode : diodes) {
    const auto twin = std::find_if(merged.begin(), merged.end(), [&](const Diode& other) {
      return other.anode == diode.anode && other.cathode == diode.cathode &&
             emission_volts(other) == emission_volts(diode) && is_plain(other.model) && is_plain(diode.model);
    });
    if (twin == merged.end()) {
      merged.push_back(diode);
    } else {
      twin->model.saturation_amperes += diode.model.saturation_amperes;
    }
  }
  return merged;
}

Port back_to_back(const Junction& forward, const Junction& reverse) {
  const Port mirror(Port::Law::back_to_back, reverse);
  Port port(Port::Law::back_to_back, forward);
  port.reverse = reverse;
  port.tolerance_volts = std::min(port.tolerance_volts, mirror.tolerance_volts);
  port.quiet_from_volts = -mirror.quiet_to_volts;
  return port;
}

/// Breakdown is a second junction that faces the other way. As in SPICE, it carries `breakdown_amperes` at
/// `breakdown_volts`, but never less than the saturation current.
Junction breakdown_of(const DiodeModel& model) {
  const double emission = model.breakdown_emission > 0 ? model.breakdown_emission : model.emission;
  const double least_amperes = model.saturation_amperes * model.breakdown_volts / model.thermal_volts;
  Junction junction(std::max(model.breakdown_amperes - least_amperes, 0.0) + model.saturation_amperes,
                    emission * model.thermal_volts);
  junction.log_saturation_amperes -= model.breakdown_volts * junction.per_volt;
  return junction;
}

Port lone_port(const Diode& diode) {
  Port port(Port::Law::junction, junction_of(diode));
  if (!is_real(diode.model)) return port;
  const DiodeModel& model = diode.model;
  const Junction recombination(std::max(model.recombination_amperes, 1e-40),
                               model.recombination_emission * model.thermal_volts);
  port.law = Port::Law::real_diode;
  port.real_diode = std::make_shared<RealDiode>(RealDiode{model, recombination});
  port.asleep_below_volts = std::min(port.asleep_below_volts, recombination.volts_at(1e-13));
  port.quiet_to_volts = std::min(port.quiet_to_volts, recombination.volts_at(1e-12));
  return port;
}

}  // namespace

void real_diode_law(const Port& port, Tangent& tangent) noexcept {
  const DiodeModel& model = port.real_diode->model;
  Conduction sum = port.forward.at(tangent.volts);
  if (model.recombination_amperes > 0) {
    // It grows with the depletion layer's width. The constant term, as Shockley's, is in the linear network.
    const Conduction own = port.real_diode->recombination.at(tangent.volts);
    const double gap = 1 - tangent.volts / model.depletion.potential_volts, square = gap * gap + 0.005;
    const double width = std::pow(square, model.depletion.grading / 2);
    const double widening = -model.depletion.grading * gap / (square * model.depletion.potential_volts);
    sum.amperes += width * own.amperes;
    sum.siemens += width * std::max(own.siemens + widening * own.amperes, 0.0);
  }
  tangent.junction = port.forward.at(tangent.volts);
  const double root = model.knee_amperes > 0 ? std::sqrt(sum.amperes / model.knee_amperes) : 0;
  tangent.amperes = sum.amperes / (1 + root);
  tangent.siemens = sum.siemens * (1 + root / 2) / ((1 + root) * (1 + root));
}

void connect_diodes(Network& network, const std::vector<Diode>& diodes) {
  for (std::vector<Diode> waiting = merge_parallel(diodes); !waiting.empty();) {
    const Diode diode = waiting.back();
    const DiodeModel& model = diode.model;
    waiting.pop_back();
    const Terms terminals = between(network.behind(diode.anode, model.series_ohms), diode.cathode);

    const auto opposite = std::find_if(waiting.begin(), waiting.end(), [&](const Diode& other) {
      return other.anode == diode.cathode && other.cathode == diode.anode && can_share_a_port(model, other.model);
    });
    if (opposite != waiting.end()) {
      network.add_port(back_to_back(junction_of(diode), junction_of(*opposite)), terminals, terminals,
                       model.saturation_amperes - opposite->model.saturation_amperes);
      network.add_depletion(model.depletion);
      network.add_depletion(opposite->model.depletion, -1);
      waiting.erase(opposite);
      continue;
    }
    network.add_port(lone_port(diode), terminals, terminals, model.saturation_amperes + model.recombination_amperes);
    network.add_depletion(model.depletion);
    if (stores_charge(model)) network.add_stored_charge(terminals, model.transit_seconds);
    if (model.breakdown_volts > 0) {
      const Terms backwards = between(terminals[1].unknown, terminals[0].unknown);
      network.add_port({Port::Law::junction, breakdown_of(model)}, backwards, backwards, 0);
    }
  }
}

}  // namespace reedbar::circuit
