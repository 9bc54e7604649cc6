#pragma once

#include "circuit/devices/port.hpp"

// Gummel and Poon's transistor, with SPICE's equations: both Early effects, high injection and the base's leakage.
namespace reedbar::circuit {

struct GummelPoon {
  double saturation_amperes;
  double per_early_volt, per_reverse_early_volt;
  double per_forward_knee_ampere, per_reverse_knee_ampere, knee_exponent;
  double emitter_leakage_amperes, collector_leakage_amperes;
  Junction emitter_leakage, collector_leakage;

  // The ports' paths are Ebers and Moll's. These are the currents in each port that add one ampere at the base or at
  // the collector, and nothing at the other.
  double emitter_per_base, emitter_per_collector, collector_per_base, collector_per_collector;
};

/// Whether the simple law falls short. Not for the audio thread.
bool needs_gummel_poon(const BipolarModel& model);

/// Gives a transistor's two ports this law. It includes the junctions' constant terms. Not for the audio thread.
void use_gummel_poon(const BipolarModel& model, Port& emitter, Port& collector);

/// Any thread.
void gummel_poon_law(const Port& emitter_port, const Port& collector_port, Tangent& emitter,
                     Tangent& collector) noexcept;

}  // namespace reedbar::circuit
