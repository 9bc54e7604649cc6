#pragma once

#include <optional>

#include "circuit/netlist/card.hpp"
#include "circuit/netlist/draft.hpp"

namespace reedbar::circuit {

struct SteppedParameter {
  Word name;
  Word middle;  // A formula for the value halfway through the steps.
};

/// In LTspice, a ".step param" line is all the definition that a parameter needs. Any other .step gives nothing.
std::optional<SteppedParameter> stepped_parameter(const Card& step, Draft& draft);

}  // namespace reedbar::circuit
