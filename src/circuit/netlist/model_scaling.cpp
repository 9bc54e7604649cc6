#include "circuit/netlist/model_scaling.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace reedbar::circuit {
namespace {

constexpr double volts_per_kelvin = 8.617333e-5;  // k/q.
constexpr double room_celsius = 27;

double kelvin(double celsius) { return celsius + 273.15; }

/// The logarithm of the factor by which an ideal junction's saturation current has grown.
double log_growth_at(const Warming& warming, double celsius) {
  const double ratio = kelvin(celsius) / kelvin(warming.nominal_celsius);
  const double growth = (ratio - 1) * warming.gap_electron_volts / (volts_per_kelvin * kelvin(celsius)) +
                        warming.saturation_exponent * std::log(ratio);
  return std::clamp(growth, -50.0, 50.0);
}

void multiply_each(std::initializer_list<double*> values, double factor) {
  for (double* const value : values) *value *= factor;
}

}  // namespace

DiodeModel warmed(DiodeModel model, double celsius) {
  const double growth = log_growth_at(model.warming, celsius);
  model.thermal_volts *= kelvin(celsius) / kelvin(room_celsius);
  model.saturation_amperes *= std::exp(std::clamp(growth / model.emission, -50.0, 50.0));
  model.recombination_amperes *= std::exp(std::clamp(growth / model.recombination_emission, -50.0, 50.0));
  return model;
}

BipolarModel warmed(BipolarModel model, double celsius) {
  const double growth = log_growth_at(model.warming, celsius);
  const double gain = std::pow(kelvin(celsius) / kelvin(model.warming.nominal_celsius), model.warming.beta_exponent);
  model.thermal_volts *= kelvin(celsius) / kelvin(room_celsius);
  model.saturation_amperes *= std::exp(growth);
  multiply_each({&model.forward_beta, &model.reverse_beta}, gain);
  model.emitter_leakage_amperes *= std::exp(std::clamp(growth / model.emitter_leakage_emission, -50.0, 50.0)) / gain;
  model.collector_leakage_amperes *=
      std::exp(std::clamp(growth / model.collector_leakage_emission, -50.0, 50.0)) / gain;
  return model;
}

DiodeModel enlarged(DiodeModel model, double area) {
  multiply_each({&model.saturation_amperes, &model.recombination_amperes, &model.knee_amperes, &model.breakdown_amperes,
                 &model.depletion.farads},
                area);
  model.series_ohms /= area;
  return model;
}

BipolarModel enlarged(BipolarModel model, double area) {
  multiply_each({&model.saturation_amperes, &model.forward_knee_amperes, &model.reverse_knee_amperes,
                 &model.emitter_leakage_amperes, &model.collector_leakage_amperes, &model.emitter_depletion.farads,
                 &model.collector_depletion.farads},
                area);
  multiply_each({&model.base_ohms, &model.emitter_ohms, &model.collector_ohms}, 1 / area);
  return model;
}

JfetModel enlarged(JfetModel model, double area) {
  multiply_each({&model.beta_amperes_per_volt2, &model.gate_saturation_amperes, &model.source_depletion.farads,
                 &model.drain_depletion.farads},
                area);
  multiply_each({&model.drain_ohms, &model.source_ohms}, 1 / area);
  return model;
}

}  // namespace reedbar::circuit
