#include "circuit/devices/gummel_poon.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

namespace reedbar::circuit {
namespace {

/// A value, with its derivatives by the two junctions' voltages.
struct Sloped {
  double value = 0, per_vbe = 0, per_vbc = 0;

  Sloped operator+(const Sloped& b) const { return {value + b.value, per_vbe + b.per_vbe, per_vbc + b.per_vbc}; }
  Sloped operator*(double b) const { return {value * b, per_vbe * b, per_vbc * b}; }
  Sloped operator-(const Sloped& b) const { return *this + b * -1; }
  Sloped operator*(const Sloped& b) const {
    return {value * b.value, per_vbe * b.value + value * b.per_vbe, per_vbc * b.value + value * b.per_vbc};
  }
};

double reciprocal_or_zero(double value) { return value > 0 ? 1 / value : 0; }

/// 1 / qb: the base's charge at no bias, as a share of what it is now.
Sloped base_charge_reciprocal(const GummelPoon& law, const Sloped& forward, const Sloped& reverse, double vbe,
                              double vbc) noexcept {
  Sloped early{1 - vbc * law.per_early_volt - vbe * law.per_reverse_early_volt, -law.per_reverse_early_volt,
               -law.per_early_volt};
  if (early.value < 0.01) early = {0.01};  // Only on Newton's way.
  const Sloped injection = forward * law.per_forward_knee_ampere + reverse * law.per_reverse_knee_ampere;
  const double inner = std::max(1 + 4 * injection.value, 0.01);
  const double root = law.knee_exponent == 0.5 ? std::sqrt(inner) : std::pow(inner, law.knee_exponent);
  const double share = 2 / (1 + root), per_injection = -2 * share * share * law.knee_exponent * root / inner;
  return early * Sloped{share, per_injection * injection.per_vbe, per_injection * injection.per_vbc};
}

}  // namespace

bool needs_gummel_poon(const BipolarModel& model) {
  return model.reverse_early_volts > 0 || model.forward_knee_amperes > 0 || model.reverse_knee_amperes > 0 ||
         model.emitter_leakage_amperes > 0 || model.collector_leakage_amperes > 0 ||
         (model.reverse_emission > 0 && model.reverse_emission != model.emission);
}

void use_gummel_poon(const BipolarModel& model, Port& emitter, Port& collector) {
  const auto junction = [&](double amperes, double emission) {
    return Junction(std::max(amperes, 1e-300), emission * model.thermal_volts);
  };
  const double reverse_emission = model.reverse_emission > 0 ? model.reverse_emission : model.emission;
  emitter = {Port::Law::gummel_poon, junction(model.saturation_amperes, model.emission)};
  collector = {Port::Law::gummel_poon, junction(model.saturation_amperes, reverse_emission)};

  const double forward = 1 / model.forward_beta, reverse = 1 / model.reverse_beta;
  const double scale = 1 / ((1 + reverse) * forward + reverse);
  emitter.gummel_poon = std::make_shared<GummelPoon>(GummelPoon{
      model.saturation_amperes, reciprocal_or_zero(model.early_volts), reciprocal_or_zero(model.reverse_early_volts),
      reciprocal_or_zero(model.forward_knee_amperes), reciprocal_or_zero(model.reverse_knee_amperes),
      model.knee_exponent, model.emitter_leakage_amperes, model.collector_leakage_amperes,
      junction(model.emitter_leakage_amperes, model.emitter_leakage_emission),
      junction(model.collector_leakage_amperes, model.collector_leakage_emission), scale * (1 + reverse),
      scale * reverse, scale, -scale * forward});
}

void gummel_poon_law(const Port& emitter_port, const Port& collector_port, Tangent& emitter,
                     Tangent& collector) noexcept {
  const GummelPoon& law = *emitter_port.gummel_poon;
  emitter.junction = emitter_port.forward.at(emitter.volts);
  collector.junction = collector_port.forward.at(collector.volts);
  const Sloped forward{emitter.junction.amperes - law.saturation_amperes, emitter.junction.siemens, 0};
  const Sloped reverse{collector.junction.amperes - law.saturation_amperes, 0, collector.junction.siemens};
  const Conduction at_emitter = law.emitter_leakage.at(emitter.volts);
  const Conduction at_collector = law.collector_leakage.at(collector.volts);
  const Sloped emitter_leakage{at_emitter.amperes - law.emitter_leakage_amperes, at_emitter.siemens, 0};
  const Sloped collector_leakage{at_collector.amperes - law.collector_leakage_amperes, 0, at_collector.siemens};

  // What flows in at the base and at the collector, beyond Ebers and Moll's currents.
  const Sloped transport = forward - reverse;
  const Sloped into_base = emitter_leakage + collector_leakage;
  const Sloped into_collector =
      transport * base_charge_reciprocal(law, forward, reverse, emitter.volts, collector.volts) - transport -
      collector_leakage;

  const Sloped first = forward + into_base * law.emitter_per_base + into_collector * law.emitter_per_collector;
  const Sloped second = reverse + into_base * law.collector_per_base + into_collector * law.collector_per_collector;
  emitter.amperes = first.value;
  emitter.siemens = first.per_vbe;
  emitter.partner_siemens = first.per_vbc;
  collector.amperes = second.value;
  collector.siemens = second.per_vbc;
  collector.partner_siemens = second.per_vbe;
}

}  // namespace reedbar::circuit
