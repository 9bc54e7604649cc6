#include "circuit/devices/diode.hpp"

#include <algorithm>

namespace reedbar::circuit {
namespace {

double emission_volts(const Diode& diode) { return diode.model.emission * diode.model.thermal_volts; }

Junction junction_of(const Diode& diode) { return {diode.model.saturation_amperes, emission_volts(diode)}; }

/// Like diodes side by side are one diode with the sum of their areas.
std::vector<Diode> merge_parallel(const std::vector<Diode>& diodes) {
  std::vector<Diode> merged;
  for (const Diode& diode : diodes) {
    const auto twin = std::find_if(merged.begin(), merged.end(), [&](const Diode& other) {
      return other.anode == diode.anode && other.cathode == diode.cathode &&
             emission_volts(other) == emission_volts(diode);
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

}  // namespace

void connect_diodes(Network& network, const std::vector<Diode>& diodes) {
  for (std::vector<Diode> waiting = merge_parallel(diodes); !waiting.empty();) {
    const Diode diode = waiting.back();
    waiting.pop_back();
    Port port(Port::Law::junction, junction_of(diode));
    double leakage_amperes = diode.model.saturation_amperes;

    const auto opposite = std::find_if(waiting.begin(), waiting.end(), [&](const Diode& other) {
      return other.anode == diode.cathode && other.cathode == diode.anode;
    });
    if (opposite != waiting.end()) {
      port = back_to_back(port.forward, junction_of(*opposite));
      leakage_amperes -= opposite->model.saturation_amperes;
      waiting.erase(opposite);
    }
    const Terms terminals = between(diode.anode, diode.cathode);
    network.add_port(port, terminals, terminals, leakage_amperes);
  }
}

}  // namespace reedbar::circuit
