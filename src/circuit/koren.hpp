#pragma once

#include <cmath>

#include "circuit/circuit.hpp"

// The triode's currents, for a netlist's triodes and for the tube preamp's. Volts are relative to the cathode.
// Any thread may call these.
namespace reedbar::circuit {

// Koren's own fits (Glass Audio 8(5), 1996), but for the 5751, a later fit to General Electric's data sheet.
inline constexpr TriodeModel triode_12ax7{};
inline constexpr TriodeModel triode_5751{84.75, 1.291, 1137.3, 415.4, 1515.2, 0.4, 2.3e-12, 2.4e-12, 0.9e-12};
inline constexpr TriodeModel triode_12at7{60, 1.35, 460, 300, 300, 0, 2.3e-12, 2.2e-12, 1.0e-12};
inline constexpr TriodeModel triode_12au7{21.5, 1.3, 1180, 84, 300, 0, 2.3e-12, 2.2e-12, 1.0e-12};

// In Koren's library the grid conducts through 2 kΩ and a diode, which has 1 Ω of its own.
inline constexpr double grid_series_ohms = 2001;
inline constexpr double grid_saturation_amperes = 1e-9;

struct PlateCurrent {
  double amperes = 0;
  double per_grid_volt = 0;   // The transconductance.
  double per_plate_volt = 0;  // The plate's conductance.
};

struct GridCurrent {
  double amperes = 0;
  double per_grid_volt = 0;
};

/// Koren's law: E = Vp/Kp · ln(1 + exp(Kp · (1/µ + (Vg + Vct) / √(Kvb + Vp²)))), and I = 2 · E^Ex / Kg1 where E > 0.
inline PlateCurrent plate_current(const TriodeModel& model, double grid_volts, double plate_volts) noexcept {
  const double inverse_root = 1 / std::sqrt(model.kvb + plate_volts * plate_volts);
  const double grid_term = (grid_volts + model.vct) * inverse_root;
  const double exponent = model.kp * (1 / model.mu + grid_term);
  if (plate_volts <= 0 || exponent < -60) return {};

  // Written around exp(−|x|), which cannot overflow.
  const double tail = std::exp(-std::abs(exponent));
  const double softplus = (exponent > 0 ? exponent : 0) + std::log1p(tail);
  const double logistic = (exponent > 0 ? 1 : tail) / (1 + tail);
  const double amperes = 2 / model.kg1 * std::pow(plate_volts / model.kp * softplus, model.ex);

  const double per_grid_volt = model.ex * amperes * model.kp * logistic / softplus * inverse_root;
  return {amperes, per_grid_volt,
          model.ex * amperes / plate_volts - per_grid_volt * grid_term * plate_volts * inverse_root};
}

/// Wright's omega function, the w for which w + ln w = x, to 1e-13 of itself.
inline double wright_omega(double x) noexcept {
  if (x < -30) return std::exp(x);
  // Winitzki's approximation is within 2 %, and each step of Fritsch's iteration quadruples the correct digits.
  const double softplus = x > 30 ? x : std::log1p(std::exp(x));
  double w = softplus * (1 - std::log1p(softplus) / (2 + softplus));
  for (int step = 0; step < 2; ++step) {
    const double residual = x - w - std::log(w);
    const double q = 2 * (1 + w) * (1 + w + 2 * residual / 3);
    w *= 1 + residual / (1 + w) * (q - residual) / (q - 2 * residual);
  }
  return w;
}

/// The diode and its series resistance in closed form. The slope never passes 1 / grid_series_ohms, so Newton's method
/// needs no junction limiting here.
inline GridCurrent grid_current(double grid_volts) noexcept {
  constexpr double unit_amperes = default_thermal_volts / grid_series_ohms;
  constexpr double leakage = grid_saturation_amperes / unit_amperes;
  if (grid_volts < -30 * default_thermal_volts) return {-grid_saturation_amperes, 0};
  const double w = wright_omega(grid_volts / default_thermal_volts + leakage + std::log(leakage));
  return {unit_amperes * w - grid_saturation_amperes, w / ((1 + w) * grid_series_ohms)};
}

}  // namespace reedbar::circuit
