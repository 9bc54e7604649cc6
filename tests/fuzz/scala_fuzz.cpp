#include <cmath>
#include <cstdlib>

#include "formats/scala.hpp"
#include "text/input_error.hpp"

// A | parts the scale from its mapping.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace reedbar;
  const std::string_view bytes(data, size);
  const std::size_t bar = bytes.find('|');
  std::optional<formats::NamedText> mapping;
  if (bar != std::string_view::npos) mapping = formats::NamedText{bytes.substr(bar + 1), "fuzz.kbm"};
  try {
    for (const double hz : formats::parse_tuning({bytes.substr(0, bar), "fuzz.scl"}, mapping).hz) {
      if (!std::isfinite(hz) || hz < 0) std::abort();
    }
  } catch (const text::InputError&) {
    return 0;
  }
  return 0;
}
