#include <cmath>

#include "circuit/netlist/models.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

constexpr Quantity saturation_current{"a saturation current", "A", 1e-100, 1};
constexpr Quantity emission_coefficient{"an emission coefficient", "", 1e-4, 1e4};
constexpr Quantity thermal_voltage{"a thermal voltage", "V", 0.005, 0.1};
constexpr Quantity current_gain{"a current gain", "", 1e-6, 1e15};
constexpr Quantity early_voltage{"an Early voltage", "V", 0, 1e30};
constexpr Quantity stray_capacitance{"a capacitance", "F", 0, 1e-6};

// Parameters of makers' SPICE models that the simple laws lack: ohmic drops, stored charge, leakage, breakdown, noise,
// ratings.
constexpr std::string_view unmodelled_keys =
    "af alpha betatce bv cgd cgs cj cj0 cjc cje cjo cjs eg fc iave ibv ibvl icrating ik ikf ikr irb isc ise isr "
    "itf kf level m mfg mjc mje mjs nbv nbvl nc ne nk nr pb ptf rb rbm rc rd re rs slew sr tf tnom tr tt type var vb "
    "vceo vj vjc vje vjs vk vpk vtf vtotc xcjc xtb xtf xti";

void read_own(Statement& statement, DiodeModel& model) {
  statement.read("is", saturation_current, model.saturation_amperes);
  statement.read("n", emission_coefficient, model.emission);
  statement.read("vt", thermal_voltage, model.thermal_volts);
  statement.setting("vf");  // A hint for Pedaler's solver, with no effect on the sound.
}

void read_own(Statement& statement, BipolarModel& model) {
  statement.read("is", saturation_current, model.saturation_amperes);
  statement.read("bf", current_gain, model.forward_beta);
  statement.read("br", current_gain, model.reverse_beta);
  for (const char* const key : {"n", "nf"}) statement.read(key, emission_coefficient, model.emission);
  for (const char* const key : {"va", "vaf"}) statement.read(key, early_voltage, model.early_volts);
  statement.read("vt", thermal_voltage, model.thermal_volts);
}

void read_own(Statement& statement, JfetModel& model) {
  statement.read("vto", {"a pinch-off voltage", "V", -50, 0}, model.threshold_volts);
  statement.read("beta", {"a JFET's beta", "", 1e-9, 10}, model.beta_amperes_per_volt2);
  if (const auto idss = statement.setting("idss")) {
    if (model.threshold_volts > -0.01) refuse(*idss, "idss needs a vto below -10 mV");
    model.beta_amperes_per_volt2 =
        value_of(*idss, {"a drain current", "A", 1e-6, 1}) / std::pow(model.threshold_volts, 2);
  }
  statement.read("lambda", {"a JFET's lambda", "", 0, 1}, model.lambda_per_volt);
  statement.read("is", saturation_current, model.gate_saturation_amperes);
  statement.read("vt", thermal_voltage, model.thermal_volts);
}

/// What triodes and pentodes share.
template <class Tube>
void read_koren_law(Statement& statement, Tube& model) {
  statement.read("mu", {"Koren's mu", "", 1, 1000}, model.mu);
  statement.read("ex", {"Koren's ex", "", 1, 3}, model.ex);
  statement.read("kg1", {"Koren's kg1", "", 1, 1e6}, model.kg1);
  statement.read("kp", {"Koren's kp", "", 1, 1e4}, model.kp);
  statement.read("kvb", {"Koren's kvb", "", 0.01, 1e6}, model.kvb);
}

void read_own(Statement& statement, TriodeModel& model) {
  read_koren_law(statement, model);
  statement.read("vct", {"a contact potential", "V", -5, 5}, model.vct);
  statement.read("cgk", stray_capacitance, model.grid_cathode_farads);
  statement.read("cgp", stray_capacitance, model.grid_plate_farads);
  statement.read("cpk", stray_capacitance, model.plate_cathode_farads);
}

void read_own(Statement& statement, PentodeModel& model) {
  read_koren_law(statement, model);
  statement.read("kg2", {"Koren's kg2", "", 1, 1e7}, model.kg2);
  for (const char* const key : {"ccg", "cgk"}) statement.read(key, stray_capacitance, model.grid_cathode_farads);
  statement.read("cgp", stray_capacitance, model.grid_plate_farads);
  for (const char* const key : {"ccp", "cpk"}) statement.read(key, stray_capacitance, model.plate_cathode_farads);
}

void read_own(Statement& statement, MosfetModel& model) { read_mosfet_parameters(statement, model); }

void read_own(Statement& statement, OpAmpModel& model) {
  statement.read("gbw", {"a gain-bandwidth product", "Hz", 0, 1e12}, model.gain_bandwidth_hz);
  statement.read("dropneg", {"a headroom", "V", 0, 100}, model.low_headroom_volts);
  statement.read("droppos", {"a headroom", "V", 0, 100}, model.high_headroom_volts);
  statement.read("gain", {"an op-amp's gain", "", 1e-3, 1e12}, model.gain);
  statement.read("rin", {"an input resistance", "Ω", 1, 1e15}, model.input_ohms);
  statement.read("rout", {"an output resistance", "Ω", 0, 1e9}, model.output_ohms);
  if (const auto rail = statement.setting("rail")) {
    model.high_rail_volts = value_of(*rail, {"a rail", "V", 0.01, voltage.most});
    model.low_rail_volts = -model.high_rail_volts;
  }
  statement.read("vpos", voltage, model.high_rail_volts);
  statement.read("vneg", voltage, model.low_rail_volts);
  if (model.low_rail_volts >= model.high_rail_volts) {
    refuse(statement.head(), "the rail vpos, " + with_unit(model.high_rail_volts, "V") + ", must be above vneg, " +
                                 with_unit(model.low_rail_volts, "V"));
  }
}

}  // namespace

void read_full_parameters(Statement& statement, DeviceModel& model) {
  read_further_parameters(statement, model);
  std::visit([&](auto& own) { read_own(statement, own); }, model);
}

void read_parameters(Statement& statement, DeviceModel& model, Draft& draft) {
  if (draft.full_models) read_further_parameters(statement, model);
  std::visit([&](auto& own) { read_own(statement, own); }, model);
  std::string ignored;
  const auto ignore = [&](std::string_view key) {
    if (statement.discard(key)) ignored.append(ignored.empty() ? "" : ", ").append(key);
  };
  for (const std::string_view key : text::split(unmodelled_keys, ' ')) ignore(key);
  if (std::holds_alternative<JfetModel>(model)) ignore("n");
  if (ignored.empty()) return;
  draft.warn(statement.head(),
             "not modelled, so ignored: " + ignored +
                 (draft.full_models ? "" : "; the line '.models full' gives devices their full laws"));
}

}  // namespace reedbar::circuit
