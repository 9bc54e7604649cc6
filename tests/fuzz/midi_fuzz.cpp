#include <algorithm>
#include <cstdlib>

#include "formats/midi_file.hpp"
#include "text/input_error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    const auto messages = reedbar::formats::parse_midi_file({data, size}, "fuzz.mid").messages;
    const auto earlier = [](const auto& a, const auto& b) { return a.seconds < b.seconds; };
    if (!std::is_sorted(messages.begin(), messages.end(), earlier)) std::abort();
  } catch (const reedbar::text::InputError&) {
    return 0;
  }
  return 0;
}
