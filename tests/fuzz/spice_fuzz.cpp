#include "circuit_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return reedbar::test::fuzz_circuit(data, size, "fuzz.cir", reedbar::circuit::bundle_netlist);
}
