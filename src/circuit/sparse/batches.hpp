#pragma once

#include <vector>

#include "circuit/model/model.hpp"
#include "circuit/sparse/formula_batch.hpp"
#include "circuit/sparse/port_block.hpp"

// Like devices side by side, one in each of some lanes of a vector. Batches that leave lanes free share their blocks.
// A law is worked out in every lane, with the first device's constants in the others', and only its own are stored.
namespace reedbar::circuit {

struct JunctionLanes {
  Lanes per_volt, log_saturation_amperes, off_below_volts;
};

struct DiodeBatch : Batch {
  JunctionLanes forward, reverse;
  Port::Law law;  // `back_to_back` if any is; the others then have a `reverse` that never conducts.
};

struct BipolarBatch : Batch {
  JunctionLanes junction;
  Lanes emitter_early_per_volt, collector_early_per_volt;
};

/// As GummelPoon.
struct GummelPoonBatch : Batch {
  Lanes saturation_amperes, per_early_volt, per_reverse_early_volt;
  Lanes per_forward_knee_ampere, per_reverse_knee_ampere, knee_exponent;
  Lanes emitter_leakage_amperes, collector_leakage_amperes;
  JunctionLanes emitter, collector, emitter_leakage, collector_leakage;
  Lanes emitter_per_base, emitter_per_collector, collector_per_base, collector_per_collector;
  bool square_root_knee = true;
};

struct JfetBatch : Batch {
  JunctionLanes gate;
  Lanes threshold_volts, beta_amperes_per_volt2, lambda_per_volt;
};

struct TriodeBatch : Batch {
  Lanes per_mu, ex, twice_per_kg1, kp, kvb, vct;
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
