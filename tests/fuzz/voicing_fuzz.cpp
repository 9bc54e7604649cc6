#include <cstddef>
#include <cstdint>

#include "calibration/voicing_file.hpp"
#include "text/input_error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    reedbar::calibration::parse_voicing({reinterpret_cast<const char*>(data), size}, "voicing.toml");
  } catch (const reedbar::text::InputError&) {
    return 0;
  }
  return 0;
}
