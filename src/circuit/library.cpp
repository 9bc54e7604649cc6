#include "circuit/library.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "text/embedded_file.hpp"
#include "text/words.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> library_pedals();
}

namespace reedbar::circuit {

std::span<const LibraryPedal> pedal_library() {
  static const std::vector<LibraryPedal> pedals = [] {
    std::vector<LibraryPedal> all;
    for (const auto& [file, netlist] : embedded::library_pedals()) {
      all.push_back(
          {file.substr(0, file.rfind('.')), text::trimmed(netlist.substr(1, netlist.find('\n') - 1)), netlist});
    }
    return all;
  }();
  return pedals;
}

std::string_view library_netlist(std::string_view name) {
  std::string key = text::lower_case(name);
  std::ranges::replace_if(
      key, [](char c) { return c == ' ' || c == '_'; }, '-');
  const auto found = std::ranges::find(pedal_library(), key, &LibraryPedal::name);
  return found == pedal_library().end() ? "" : found->netlist;
}

}  // namespace reedbar::circuit
