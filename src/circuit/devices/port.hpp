#pragma once

#include <limits>
#include <memory>

#include "circuit/circuit.hpp"
#include "circuit/devices/junction.hpp"

namespace reedbar::circuit {

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

class Formula;
struct GummelPoon;
struct RealDiode;

/// Where a nonlinear device meets the linear network: the network sets a voltage, and the device answers with a
/// current. A device whose currents depend on two voltages has two ports, one after the other, and a formula has
/// one for each of its inputs.
struct Port {
  enum class Law { junction, back_to_back, real_diode, formula, formula_input, bipolar, gummel_poon, jfet, triode };

  /// Newton's method stops at a step of this many nVt. The tangent is then within 2e-4 of the exponential.
  static constexpr double tolerance_in_units = 0.02;

  Law law = Law::junction;
  Junction forward;  // A triode has none.
  Junction reverse;  // Only for `back_to_back`.

  /// Under this voltage the current is nothing, and the port is left out of Newton's method.
  double asleep_below_volts = -unbounded;

  /// A step under `tolerance_volts` has converged. So has one under `quiet_tolerance_volts` between the quiet
  /// bounds, where no junction conducts.
  double tolerance_volts = 0;
  double quiet_tolerance_volts = unbounded;
  double quiet_from_volts = -unbounded;
  double quiet_to_volts = -unbounded;

  double early_per_volt = 0;  // For `bipolar`: this port's share of the Early effect.
  JfetModel jfet;
  TriodeModel triode;
  std::shared_ptr<const RealDiode> real_diode;
  std::shared_ptr<const GummelPoon> gummel_poon;
  std::shared_ptr<const Formula> formula;
  double formula_tolerance = 0;  // In the formula's own unit: an error that counts as none.

  /// A formula's tangent is trusted for at most this share of a step over which it was tried, as a corner may lie just
  /// beyond.
  double most_safe_share = 0.01;

  Port() = default;
  Port(Law port_law, const Junction& junction) noexcept
      : law(port_law),
        forward(junction),
        asleep_below_volts(law == Law::junction ? junction.volts_at(1e-13) : -unbounded),
        tolerance_volts(tolerance_in_units * junction.unit_volts),
        quiet_to_volts(junction.volts_at(1e-12)) {}

  bool paired() const noexcept { return law >= Law::bipolar; }
  bool is_shockley() const noexcept { return law == Law::junction || law == Law::back_to_back; }
  bool of_formula() const noexcept { return law == Law::formula || law == Law::formula_input; }

  /// Whether its group needs the general solver: the unrolled ones know only the simple laws.
  bool general() const noexcept { return law == Law::real_diode || law == Law::gummel_poon || of_formula(); }
};

/// A port's law, replaced by its tangent at one voltage.
struct Tangent {
  double volts = 0;
  double amperes = 0;
  double siemens = 0;
  double partner_siemens = 0;  // Per volt on the device's other port.
  Conduction junction;         // The junction's own part, for limiting.
};

}  // namespace reedbar::circuit
