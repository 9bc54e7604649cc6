#pragma once

#include <array>
#include <vector>

#include "circuit/formula/formula.hpp"
#include "circuit/model/model.hpp"
#include "circuit/sparse/program.hpp"

// Like devices side by side, one in each lane of a vector. Lanes to spare repeat the first, and are wired to nothing.
namespace reedbar::circuit {

/// Slopes kept from an earlier step may make the error that this much more or less voltage would.
inline constexpr double kept_slope_error_volts = 3e-7;

/// They are also kept within this share of the true ones, or errors would grow from step to step.
inline constexpr double kept_slope_error_share = 0.2;

/// An instruction set with narrower vectors uses only the first ones.
struct alignas(row_padding * sizeof(double)) Lanes : std::array<double, row_padding> {};

struct JunctionLanes {
  Lanes per_volt, log_saturation_amperes;
};

/// One port of each device in a batch. A device's further ports are in the blocks that follow.
struct PortBlock {
  // The tangent.
  Lanes volts, amperes, siemens, partner_siemens;
  Lanes trusted_volts;    // A shorter step has converged.
  Lanes allowed_amperes;  // The error that slopes kept from an earlier step may make.
  Lanes least_step;       // That error is foreseen for a step of at least this.

  Lanes last_volts;  // Where a formula's tangent was taken.

  Lanes step;                 // From `volts` to the last solution.
  std::array<Lanes, 4> past;  // The solutions of the last steps, newest first.
  Lanes foreseen_volts;       // The curve through those, one step on.

  JunctionLanes junction;
  Lanes tolerance_volts, quiet_tolerance_volts, quiet_from_volts, quiet_to_volts;  // As a Port's.
  Lanes network_siemens;  // An ampere here moves no port or output by more than 1 / this.
  Lanes source_ohms;      // The linear network as the port sees it.

  std::array<Place, row_padding> places;  // Of the solved voltages.
  std::array<int, row_padding> ports;     // Among the model's.
  int count;                              // Of the lanes that are wired.
  int partner;                            // From here to the block of the device's other port: 1, −1 or 0.
  bool of_formula;
};

struct DiodeBatch {
  JunctionLanes reverse;
  int block;
  Port::Law law;  // `back_to_back` if any is; the others then have a `reverse` that never conducts.
};

struct BipolarBatch {
  Lanes emitter_early_per_volt, collector_early_per_volt;
  int block;
};

/// As GummelPoon.
struct GummelPoonBatch {
  Lanes saturation_amperes, per_early_volt, per_reverse_early_volt;
  Lanes per_forward_knee_ampere, per_reverse_knee_ampere, knee_exponent;
  Lanes emitter_leakage_amperes, collector_leakage_amperes;
  JunctionLanes emitter_leakage, collector_leakage;
  Lanes emitter_per_base, emitter_per_collector, collector_per_base, collector_per_collector;
  int block;
  bool square_root_knee = true;
};

struct JfetBatch {
  Lanes threshold_volts, beta_amperes_per_volt2, lambda_per_volt;
  int block;
};

struct TriodeBatch {
  Lanes per_mu, ex, twice_per_kg1, kp, kvb, vct;
  int block;
};

/// Formulas that differ only in their constants, as those of a subcircuit's uses do.
struct FormulaBatch {
  struct Operand {
    Lanes scale, offset;
    int place;
  };

  struct Step {
    Operand a, b, c;
    Operation operation;
  };

  struct Value {
    Lanes value, per_a, per_b, weight;
  };

  Operand result;
  Lanes tolerance, most_safe_share;
  std::vector<Step> steps;
  std::vector<Value> values;  // Room for working, laid out as a Formula's.
  int block, inputs;
  bool gentle;  // Made of sums, products and tanh alone.
};

struct Batches {
  /// For vectors of that many lanes. Not for the audio thread.
  Batches(const Model& model, int lanes);

  struct Seat {
    int block, lane;
  };

  std::vector<Seat> seats;  // For each port.
  std::vector<PortBlock> blocks;
  std::vector<DiodeBatch> diodes;
  std::vector<BipolarBatch> bipolars;
  std::vector<GummelPoonBatch> gummel_poons;
  std::vector<JfetBatch> jfets;
  std::vector<TriodeBatch> triodes;
  std::vector<FormulaBatch> formulas;
};

}  // namespace reedbar::circuit
