#include "circuit/import/import.hpp"
#include "circuit_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return reedbar::test::fuzz_circuit(data, size, "fuzz.ped", [](auto bytes, auto& file, auto& folder) {
    return reedbar::circuit::import_schematic(bytes, file, folder);
  });
}
