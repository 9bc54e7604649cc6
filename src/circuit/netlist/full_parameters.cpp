#include <algorithm>

#include "circuit/netlist/models.hpp"
#include "text/words.hpp"

// The parameters that SPICE's models have beyond the simple laws.
namespace reedbar::circuit {
namespace {

constexpr Quantity ohmic{"a resistance", "Ω", 0, 1e12};
constexpr Quantity layer_capacitance{"a capacitance", "F", 0, 1};
constexpr Quantity any_current{"a current", "A", 0, 1e30};
constexpr Quantity leakage_current{"a leakage current", "A", 0, 1};
constexpr Quantity any_voltage{"a voltage", "V", 0, 1e30};
constexpr Quantity transit_time{"a transit time", "s", 0, 1};
constexpr Quantity ideality{"an emission coefficient", "", 1e-4, 1e4};

/// `keys` are the names that simulators have for one parameter.
void read_any(Statement& statement, std::string_view keys, const Quantity& quantity, double& value) {
  for (const std::string_view key : text::split(keys, ' ')) statement.read(key, quantity, value);
}

void read_layer(Statement& statement, std::string_view farads, std::string_view potential, std::string_view grading,
                Depletion& layer) {
  read_any(statement, farads, layer_capacitance, layer.farads);
  read_any(statement, potential, {"a junction potential", "V", 0, 1e3}, layer.potential_volts);
  read_any(statement, grading, {"a grading coefficient", "", 0, 10}, layer.grading);
  statement.read("fc", fraction, layer.straight_from);
  layer.potential_volts = std::max(layer.potential_volts, 0.01);
  layer.grading = std::min(layer.grading, 0.9);
  layer.straight_from = std::min(layer.straight_from, 0.95);
}

void read_warming(Statement& statement, Warming& warming) {
  read_any(statement, "tnom tref t_measured", temperature, warming.nominal_celsius);
  statement.read("eg", {"an energy gap", "", 0, 10}, warming.gap_electron_volts);
  statement.read("xti", {"an exponent", "", -1000, 1000}, warming.saturation_exponent);
  statement.read("xtb", {"an exponent", "", -20, 20}, warming.beta_exponent);
}

void read_more(Statement& statement, DiodeModel& model) {
  statement.read("rs", ohmic, model.series_ohms);
  statement.read("js", {"a saturation current", "A", 1e-100, 1}, model.saturation_amperes);
  statement.read("tt", transit_time, model.transit_seconds);
  statement.read("bv", any_voltage, model.breakdown_volts);
  statement.read("ibv", any_current, model.breakdown_amperes);
  statement.read("nbv", ideality, model.breakdown_emission);
  read_any(statement, "ik ikf", any_current, model.knee_amperes);
  statement.read("isr", leakage_current, model.recombination_amperes);
  statement.read("nr", ideality, model.recombination_emission);
  read_layer(statement, "cj cj0 cjo", "pb vj", "mj m", model.depletion);
  read_warming(statement, model.warming);
  if (const auto key = statement.setting("vfwd")) {
    refuse(*key, "LTspice's idealised diode needs a SPICE model of its own, with no 'ako:'");
  }
}

void read_more(Statement& statement, BipolarModel& model) {
  statement.read("nr", ideality, model.reverse_emission);
  read_any(statement, "vb var", any_voltage, model.reverse_early_volts);
  read_any(statement, "ik ikf", any_current, model.forward_knee_amperes);
  statement.read("ikr", any_current, model.reverse_knee_amperes);
  read_any(statement, "nk nkf", fraction, model.knee_exponent);
  statement.read("ise", leakage_current, model.emitter_leakage_amperes);
  statement.read("ne", ideality, model.emitter_leakage_emission);
  statement.read("isc", leakage_current, model.collector_leakage_amperes);
  statement.read("nc", ideality, model.collector_leakage_emission);
  statement.read("rb", ohmic, model.base_ohms);
  statement.read("re", ohmic, model.emitter_ohms);
  statement.read("rc", ohmic, model.collector_ohms);
  statement.read("tf", transit_time, model.forward_transit_seconds);
  statement.read("tr", transit_time, model.reverse_transit_seconds);
  read_layer(statement, "cje", "pe vje", "me mje", model.emitter_depletion);
  read_layer(statement, "cjc", "pc vjc", "mc mjc", model.collector_depletion);
  read_warming(statement, model.warming);
}

void read_more(Statement& statement, JfetModel& model) {
  statement.read("rd", ohmic, model.drain_ohms);
  statement.read("rs", ohmic, model.source_ohms);
  read_layer(statement, "cgs", "pb", "m", model.source_depletion);
  read_layer(statement, "cgd", "pb", "m", model.drain_depletion);
  statement.discard("tnom");
}

void read_more(Statement& statement, TriodeModel& model) {
  statement.read("ccg", layer_capacitance, model.grid_cathode_farads);
  statement.read("ccp", layer_capacitance, model.plate_cathode_farads);
}

void read_more(Statement& statement, OpAmpModel& model) {
  statement.read("slew", {"a slew rate in V/s", "", 0, 1e15}, model.slew_volts_per_second);
  if (const auto rate = statement.setting("sr")) {
    model.slew_volts_per_second = 1e6 * value_of(*rate, {"a slew rate in V/µs", "", 0, 1e4});
  }
  // melange's names.
  statement.read("aol", {"an op-amp's gain", "", 1e-3, 1e12}, model.gain);
  if (const auto limit = statement.setting("vsat")) {
    model.high_rail_volts = value_of(*limit, {"a rail", "V", 0.01, voltage.most});
    model.low_rail_volts = -model.high_rail_volts;
  }
  statement.read("vcc", voltage, model.high_rail_volts);
  statement.read("vee", voltage, model.low_rail_volts);
}

void read_more(Statement&, MosfetModel&) {}
void read_more(Statement&, PentodeModel&) {}

}  // namespace

void read_mosfet_parameters(Statement& statement, MosfetModel& model) {
  constexpr Quantity length{"a length", "m", 1e-9, 1e3}, thickness{"a thickness", "m", 0, 1};
  constexpr Quantity coefficient{"a coefficient", "", 0, 1e3};
  read_any(statement, "vt0 vto", voltage, model.threshold_volts);
  statement.read("tox", thickness, model.oxide_metres);
  double mobility = 600;  // In cm²/Vs. With the oxide's thickness it stands in for kp.
  read_any(statement, "u0 uo", {"a mobility", "", 1, 1e5}, mobility);
  if (model.oxide_metres > 0) model.kp_amperes_per_volt2 = mobility * 1e-4 * 3.453e-11 / model.oxide_metres;
  statement.read("kp", {"a MOSFET's kp", "", 0, 1e4}, model.kp_amperes_per_volt2);
  statement.read("lambda", coefficient, model.lambda_per_volt);
  statement.read("theta", coefficient, model.theta_per_volt);
  statement.read("gamma", coefficient, model.gamma_root_volts);
  statement.read("phi", {"a surface potential", "V", 0.01, 10}, model.phi_volts);
  statement.read("ksubthres", coefficient, model.subthreshold_volts);
  statement.read("mtriode", coefficient, model.triode_scale);
  statement.read("w", length, model.width_metres);
  statement.read("l", length, model.length_metres);
  statement.read("ld", thickness, model.diffusion_metres);
  statement.read("rd", ohmic, model.drain_ohms);
  statement.read("rs", ohmic, model.source_ohms);
  statement.read("rg", ohmic, model.gate_ohms);
  statement.read("cgs", layer_capacitance, model.gate_source_farads);
  read_any(statement, "cgdmin cgd", layer_capacitance, model.gate_drain_farads);
  statement.read("cgso", layer_capacitance, model.source_overlap_farads_per_metre);
  statement.read("cgdo", layer_capacitance, model.drain_overlap_farads_per_metre);
  statement.read("cbs", layer_capacitance, model.bulk_source_farads);
  statement.read("is", leakage_current, model.body.saturation_amperes);
  model.body.saturation_amperes = std::max(model.body.saturation_amperes, 1e-40);
  statement.read("n", ideality, model.body.emission);
  statement.read("rb", ohmic, model.body.series_ohms);
  statement.read("bv", any_voltage, model.body.breakdown_volts);
  read_layer(statement, "cbd cjo", "pb vj", "mj m", model.body.depletion);
}

void read_further_parameters(Statement& statement, DeviceModel& model) {
  std::visit([&](auto& own) { read_more(statement, own); }, model);
}

}  // namespace reedbar::circuit
