#include "circuit/netlist/models.hpp"

namespace reedbar::circuit {

std::string_view built_in_models() {
  return R"(
# Diodes. Forward drops at 1 mA: 0.58 V, 0.54 V, 0.28 V (germanium) and 1.7 V (a red LED).
.model 1N4148 D is=2.52n n=1.752
.model 1N914  1N4148
.model 1N4001 D is=14n n=1.87
.model 1N34A  D is=200n n=1.3
.model LED    D is=5e-18 n=2

# Bipolar transistors, with a typical part's current gain near 1 mA. The AC128 is germanium.
.model 2N3904 NPN is=6.7e-15 bf=200 br=0.74 va=74
.model 2N3906 PNP is=1.4e-15 bf=180 br=5    va=19
.model 2N5088 NPN is=5.9e-15 bf=500 br=1.3  va=62
.model 2N5089 NPN is=5.9e-15 bf=700 br=1.3  va=62
.model AC128  PNP is=100n    bf=80  br=5    va=60

# JFETs. beta is IDSS / vto², for 0.6 mA and 3 mA; real parts spread by a factor of two either way.
.model J201   NJF vto=-0.8 beta=0.94m lambda=2m
.model 2N5457 NJF vto=-1.6 beta=1.17m lambda=2m

# Op-amps. Their rails are the default ones, unless the netlist wires their supply.
.model TL072   OP gain=200k rin=1e12 rout=100
.model TL071   TL072
.model TL074   TL072
.model 4558    OP gain=300k rin=5M rout=75
.model JRC4558 4558
.model RC4558  4558
.model 741     OP gain=200k rin=2M rout=75
.model LM741   741

# The European names of the triodes in circuit/koren.hpp.
.model ECC83 12AX7
.model ECC81 12AT7
.model ECC82 12AU7
)";
}

}  // namespace reedbar::circuit
