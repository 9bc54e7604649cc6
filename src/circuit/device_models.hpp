#pragma once

// The parameters of each kind of device, in SI units. Where 0 makes no sense, it leaves the effect out.
namespace reedbar::circuit {

inline constexpr double default_thermal_volts = 0.02585;  // kT/q at 300 K.

/// A junction's depletion layer: C = farads / (1 − V / potential)^grading.
struct Depletion {
  double farads = 0;
  double potential_volts = 1;
  double grading = 0.5;
  double straight_from = 0.5;  // The share of the potential past which the law goes on as a straight line.
};

/// How a junction's currents grow with heat.
struct Warming {
  double nominal_celsius = 27;  // At which the parameters hold.
  double gap_electron_volts = 1.11;
  double saturation_exponent = 3;
  double beta_exponent = 0;
};

struct DiodeModel {
  double saturation_amperes = 1e-14;
  double emission = 1;
  double thermal_volts = default_thermal_volts;

  double series_ohms = 0;
  double transit_seconds = 0;
  double breakdown_volts = 0, breakdown_amperes = 1e-3, breakdown_emission = 0;
  double knee_amperes = 0;
  double recombination_amperes = 0, recombination_emission = 2;
  Depletion depletion;
  Warming warming;
};

/// Gummel and Poon's parameters, as SPICE has them. With only the first group it is Ebers and Moll's transistor.
struct BipolarModel {
  bool pnp = false;
  double saturation_amperes = 1e-14;
  double forward_beta = 100;
  double reverse_beta = 1;
  double emission = 1;
  double early_volts = 0;
  double thermal_volts = default_thermal_volts;

  double reverse_emission = 0;  // 0 for the forward one.
  double reverse_early_volts = 0;
  double forward_knee_amperes = 0, reverse_knee_amperes = 0, knee_exponent = 0.5;
  double emitter_leakage_amperes = 0, emitter_leakage_emission = 1.5;
  double collector_leakage_amperes = 0, collector_leakage_emission = 2;
  double base_ohms = 0, emitter_ohms = 0, collector_ohms = 0;
  double forward_transit_seconds = 0, reverse_transit_seconds = 0;
  Depletion emitter_depletion{0, 0.75, 0.33}, collector_depletion{0, 0.75, 0.33};
  Warming warming;
};

/// Shichman and Hodges' law with SPICE's signs: the threshold is negative for either channel.
struct JfetModel {
  bool p_channel = false;
  double threshold_volts = -2;
  double beta_amperes_per_volt2 = 1e-4;
  double lambda_per_volt = 0;
  double gate_saturation_amperes = 1e-14;
  double thermal_volts = default_thermal_volts;

  double drain_ohms = 0, source_ohms = 0;
  Depletion source_depletion, drain_depletion;
};

/// SPICE's level 1, and its vertical power transistor. The threshold of an enhanced P channel is negative.
struct MosfetModel {
  bool p_channel = false;
  bool vertical = false;  // It has no bulk pin, and one diode from source to drain.
  double threshold_volts = 0;
  double kp_amperes_per_volt2 = 2e-5;
  double lambda_per_volt = 0, theta_per_volt = 0;
  double gamma_root_volts = 0, phi_volts = 0.6;
  double subthreshold_volts = 0, triode_scale = 1;
  double width_metres = 1e-4, length_metres = 1e-4, diffusion_metres = 0, oxide_metres = 0;
  double drain_ohms = 0, source_ohms = 0, gate_ohms = 0;
  double gate_source_farads = 0, gate_drain_farads = 0;
  double source_overlap_farads_per_metre = 0, drain_overlap_farads_per_metre = 0;
  double bulk_source_farads = 0;
  DiodeModel body{.depletion = {0, 0.8}};  // From bulk to drain.
};

/// Koren's parameters (Glass Audio 8(5), 1996). The defaults are his 12AX7.
struct TriodeModel {
  double mu = 100, ex = 1.4, kg1 = 1060, kp = 600, kvb = 300, vct = 0;
  double grid_cathode_farads = 2.3e-12, grid_plate_farads = 2.4e-12, plate_cathode_farads = 0.9e-12;
};

/// From the same paper. The defaults are his 6L6GC.
struct PentodeModel {
  double mu = 8.7, ex = 1.35, kg1 = 1460, kg2 = 4500, kp = 48, kvb = 12;
  double grid_cathode_farads = 14e-12, grid_plate_farads = 0.85e-12, plate_cathode_farads = 12e-12;
};

struct OpAmpModel {
  double gain = 1e5;
  double input_ohms = 1e12;
  double output_ohms = 0;
  double low_rail_volts = -15;
  double high_rail_volts = 15;

  double gain_bandwidth_hz = 0;
  double slew_volts_per_second = 0;
  double low_headroom_volts = 1.5, high_headroom_volts = 1.5;  // Between each rail and its supply pin, if it has them.
};

}  // namespace reedbar::circuit
