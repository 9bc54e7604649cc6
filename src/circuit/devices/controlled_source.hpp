#pragma once

#include <memory>
#include <vector>

#include "circuit/devices/port.hpp"
#include "circuit/formula/formula.hpp"
#include "circuit/model/network.hpp"

// Sources whose law is a formula. Each input is a port, and all of them share one path: the first carries the formula's
// value, and each adds its own slope times its step. Their sum is the tangent plane.
namespace reedbar::circuit {

/// Throws text::InputError if it is past a Formula's limits. Not for the audio thread.
std::shared_ptr<const Formula> compiled(const Expression& law, int inputs);

/// A current of `law` along `path`, where variable n is inputs[n]. A linear law needs no port.
/// Not for the audio thread.
void connect_formula(Network& network, const Expression& law, const std::vector<Terms>& inputs, const Terms& path,
                     double tolerance = 1e-12);

/// Not for the audio thread.
void connect_controlled_source(Network& network, const ControlledSource& source);

/// Returns how many ports the formula has. Any thread.
int formula_law(const Port& port, Tangent* tangents) noexcept;

}  // namespace reedbar::circuit
