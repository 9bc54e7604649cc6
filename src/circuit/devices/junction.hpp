#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "dsp/fast_math.hpp"

// The p-n junction, of which diodes, bipolar transistors and JFET gates are made. Any thread may call these.
namespace reedbar::circuit {

/// Across every junction, as in SPICE, so that no node hangs on nothing.
inline constexpr double leak_siemens = 1e-12;

/// Stored charge that lags a current by less than this turns it by under 1° at 10 kHz, and is left out.
inline constexpr double least_lag_seconds = 2.5e-7;

/// Up to this many nVt, a junction's tangent is a better guide than limiting.
inline constexpr double free_step_in_units = 0.25;

struct Conduction {
  double amperes = 0;
  double siemens = 0;
};

/// Shockley's law, I = Is · exp(V / nVt). Its constant term, −Is, is a source in the linear network.
struct Junction {
  /// Past this current the law goes on as a straight line, so that no voltage overflows it.
  static constexpr double top_log_amperes = 2;

  double log_saturation_amperes = 0;
  double unit_volts = 1;  // nVt.
  double per_volt = 1;

  Junction() = default;
  Junction(double saturation_amperes, double emission_volts) noexcept
      : log_saturation_amperes(std::log(saturation_amperes)), unit_volts(emission_volts), per_volt(1 / unit_volts) {}

  double top_volts() const noexcept { return (top_log_amperes - log_saturation_amperes) * unit_volts; }
  double volts_at(double amperes) const noexcept { return (std::log(amperes) - log_saturation_amperes) * unit_volts; }

  [[gnu::always_inline]] Conduction at(double volts) const noexcept {
    const double exponent = volts * per_volt + log_saturation_amperes;
    if (exponent < -100) return {};
    if (exponent > top_log_amperes) [[unlikely]] {
      const double top = dsp::fast_exp(top_log_amperes);
      return {top * (1 + exponent - top_log_amperes), top * per_volt};
    }
    const double amperes = dsp::fast_exp(exponent);
    return {amperes, amperes * per_volt};
  }

  /// The voltage across the junction when a source drives it through a resistance, within 0.004 nVt.
  double volts_behind(double source_volts, double ohms) const noexcept {
    const double knee = dsp::fast_log(ohms * per_volt) + log_saturation_amperes;
    const double drive = source_volts * per_volt + knee;
    if (!(drive > table_start)) return source_volts;
    const double exponent = log_omega(drive) - knee;
    if (exponent + log_saturation_amperes < top_log_amperes) return exponent * unit_volts;

    const double top_drop_volts = dsp::fast_exp(top_log_amperes) * ohms;
    return top_volts() + (source_volts - top_volts() - top_drop_volts) / (1 + top_drop_volts * per_volt);
  }

 private:
  static constexpr int table_start = -8, table_end = 24, table_density = 4;
  static const std::array<float, (table_end - table_start) * table_density + 2> log_omega_table;

  /// The u for which u + e^u = x: the logarithm of Wright's omega function.
  static double log_omega(double x) noexcept {
    if (x >= table_end) return dsp::fast_log(x) * (1 - 1 / x);
    const double place = (x - table_start) * table_density;
    const int index = static_cast<int>(place);
    return log_omega_table[index] + (place - index) * (log_omega_table[index + 1] - log_omega_table[index]);
  }
};

}  // namespace reedbar::circuit
