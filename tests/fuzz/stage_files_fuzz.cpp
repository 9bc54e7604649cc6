#include <cstddef>
#include <cstdlib>
#include <string_view>

#include "server/configuration.hpp"
#include "server/osc/subscriber_store.hpp"
#include "stage/saved_state.hpp"
#include "text/input_error.hpp"

using namespace reedbar;
using namespace reedbar::server;

namespace {

// Whatever is accepted must be read back the same once it has been written.
template <class Parse, class Format>
void check_round_trip(std::string_view bytes, Parse parse, Format format) {
  decltype(parse(bytes, "")) read;
  try {
    read = parse(bytes, "fuzz.toml");
  } catch (const text::InputError&) {
    return;
  }
  if (parse(format(read), "written.toml") != read) std::abort();
}

}  // namespace

// The server's TOML files: the saved state, a set list, OSC's subscribers and the configuration.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string_view bytes(data, size);
  check_round_trip(bytes, parse_state, format_state);
  check_round_trip(bytes, parse_set_list, format_set_list);
  check_round_trip(bytes, parse_subscriptions, format_subscriptions);
  parse_configuration(bytes, "fuzz.toml", OnFault::skip);
  return 0;
}
