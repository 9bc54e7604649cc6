#include "circuit/devices/variable_resistor.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/devices/controlled_source.hpp"
#include "circuit/model/network.hpp"

namespace reedbar::circuit {
namespace {

using Kind = VariableResistor::Kind;

constexpr double contact_ohms = 0.1;       // A closed switch, or a wiper at the end of its track.
constexpr double least_nodal_ohms = 1e-4;  // A greater conductance would round away the others at its nodes.
constexpr double open_ohms = 1e10;
constexpr double switch_midway_ohms = 1e4;

/// An exponential taper through 0, `share_at_half` and 1.
double track_share(double position, double share_at_half) noexcept {
  const double root = 1 / share_at_half - 1;
  if (std::abs(root - 1) < 1e-6) return position;
  return (std::pow(root, 2 * position) - 1) / (root * root - 1);
}

/// A switch spends most of its travel between 100 Ω and 1 MΩ, where it changes the sound, so it fades and does not
/// click.
double switch_ohms(double closure) noexcept {
  const double odds = (1 - closure) / std::max(closure, 1e-9);
  return std::min(switch_midway_ohms * odds * odds * odds, open_ohms);
}

double ohms_at(const VariableResistor& resistor, double position) noexcept {
  switch (resistor.kind) {
    case Kind::track_before_wiper: return resistor.ohms * track_share(position, resistor.shape);
    case Kind::track_after_wiper: return resistor.ohms * (1 - track_share(position, resistor.shape));
    case Kind::normally_open: return switch_ohms(position);
    case Kind::normally_closed: return switch_ohms(1 - position);
    case Kind::formula: {
      double slope = 0;
      return std::fmin(resistor.formula->evaluate(&position, &slope), open_ohms);
    }
    default: return resistor.ohms * (1 + resistor.shape * position);
  }
}

}  // namespace

double VariableResistor::siemens(double position) const noexcept {
  return 1 / std::max(ohms_at(*this, position), contact_ohms);
}

double VariableResistor::midway_siemens() const noexcept {
  if (kind != Kind::formula) return siemens(0.5);
  constexpr int places = 16;
  double least = siemens(0), most = least;
  for (int place = 1; place <= places; ++place) {
    least = std::min(least, siemens(1.0 * place / places));
    most = std::max(most, siemens(1.0 * place / places));
  }
  return std::sqrt(least * most);
}

void connect_rheostat(Network& network, const Rheostat& rheostat) {
  network.add_variable(rheostat.a, rheostat.b,
                       {.kind = Kind::formula, .control = rheostat.knob, .formula = compiled(rheostat.ohms, 1)});
}

void connect_pot(Network& network, const Pot& pot) {
  network.add_variable(pot.a, pot.wiper, {Kind::track_before_wiper, pot.knob, pot.ohms, pot.share_at_half});
  network.add_variable(pot.wiper, pot.b, {Kind::track_after_wiper, pot.knob, pot.ohms, pot.share_at_half});
}

void connect_switch(Network& network, const Switch& contact) {
  network.add_variable(contact.a, contact.b,
                       {contact.inverted ? Kind::normally_closed : Kind::normally_open, contact.knob});
}

void connect_resistor(Network& network, const Resistor& resistor) {
  if (resistor.lfo < 0 && std::abs(resistor.ohms) < least_nodal_ohms) {
    network.add_branch(resistor.a, resistor.b, std::abs(resistor.ohms));
  } else if (resistor.lfo < 0) {
    network.add_conductance(between(resistor.a, resistor.b), 1 / resistor.ohms);
  } else {
    network.add_variable(resistor.a, resistor.b, {Kind::modulated, resistor.lfo, resistor.ohms, resistor.excursion});
  }
}

}  // namespace reedbar::circuit
