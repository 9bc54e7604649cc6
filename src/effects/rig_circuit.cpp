#include "effects/rig_circuit.hpp"

#include <stdexcept>
#include <string>

#include "circuit/netlist/netlist.hpp"
#include "text/embedded_file.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> rig_netlists();
}

namespace reedbar::effects {

circuit::Circuit rig_circuit(std::string_view file) {
  for (const auto& [name, content] : embedded::rig_netlists()) {
    if (name == file) return circuit::read_netlist(content, std::string(name)).circuit;
  }
  throw std::logic_error("no netlist " + std::string(file) + " is compiled in");
}

}  // namespace reedbar::effects
