#include <cstdio>
#include <filesystem>

#include "circuit/import/import.hpp"
#include "cli/commands.hpp"
#include "files/disk.hpp"
#include "text/input_error.hpp"

namespace reedbar::cli {

int import_circuit(const CircuitOptions& options) {
  std::error_code missing;
  if (std::filesystem::equivalent(options.netlist, options.output, missing)) {
    throw text::InputError({options.output}, "the output would overwrite the schematic");
  }
  const auto beside = [&](const std::string& name) {
    return files::read_beside(options.netlist, name, circuit::max_included_bytes);
  };
  const std::string netlist =
      circuit::import_schematic(files::read_bytes(options.netlist, circuit::max_schematic_bytes), options.netlist,
                                beside, {options.input_node, options.output_node});
  // It is written even if it has a fault, since the message then names the line to mend.
  files::write_atomically(options.output, netlist);
  for (const std::string& warning : circuit::read_netlist(netlist, options.output).warnings) {
    std::fprintf(stderr, "%s\n", warning.c_str());
  }
  return 0;
}

}  // namespace reedbar::cli
