#include <cstddef>
#include <cstdint>

#include "calibration/note_list.hpp"
#include "text/input_error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    reedbar::calibration::parse_note_list({reinterpret_cast<const char*>(data), size}, "notes.csv");
  } catch (const reedbar::text::InputError&) {
    return 0;
  }
  return 0;
}
