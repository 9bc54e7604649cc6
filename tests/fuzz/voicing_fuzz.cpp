#include <cstddef>
#include <cstdint>

#include "formats/voicing.hpp"
#include "text/input_error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    reedbar::formats::parse_voicing({reinterpret_cast<const char*>(data), size}, "voicing.toml");
  } catch (const reedbar::text::InputError&) {
    return 0;
  }
  return 0;
}
