#include <fmt/core.h>

#include <string>
#include <string_view>

#include "circuit/library.hpp"
#include "circuit/netlist/netlist.hpp"
#include "cli/commands.hpp"
#include "engine/assets.hpp"

namespace reedbar::cli {
namespace {

void print_pedal(std::string_view name, std::string_view netlist) {
  std::string knobs;
  for (const circuit::Knob& knob : circuit::read_netlist(netlist, "").circuit.knobs) {
    knobs += (knobs.empty() ? "" : ", ") + knob.name;
  }
  fmt::print("  {:<22} {}\n", name, knobs);
}

}  // namespace

int list_circuits() {
  fmt::print("Built-in pedals\n");
  for (const std::string_view name : parameter(Param::circuit).choices) {
    if (const std::string_view netlist = built_in_netlist_named(name); !netlist.empty()) print_pedal(name, netlist);
  }
  fmt::print("\nLibrary\n");
  for (const circuit::LibraryPedal& pedal : circuit::pedal_library()) {
    print_pedal(pedal.name, pedal.netlist);
    fmt::print("      {}\n", pedal.summary);
  }
  return 0;
}

}  // namespace reedbar::cli
