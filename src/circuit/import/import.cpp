#include "circuit/import/import.hpp"

#include "circuit/import/sheet.hpp"
#include "circuit/netlist/dialect.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {

std::string import_schematic(std::string_view bytes, const std::string& file, const IncludeReader& read,
                             const PortNames& ports) {
  if (bytes.size() > max_schematic_bytes) {
    throw text::InputError({file}, "the schematic is too long; the limit is 2 MiB");
  }
  const std::string source = text::decode(bytes, file);
  const Schematic kind = schematic_kind(source, file);
  if (kind == Schematic::none) {
    throw text::InputError({file},
                           "this is neither a LiveSPICE nor an LTspice schematic; a SPICE deck needs no import");
  }
  const std::string name = file.substr(file.rfind('/') + 1);
  const std::string heading = std::string("# Imported from ") + (kind == Schematic::ltspice ? "LTspice" : "LiveSPICE") +
                              ".\n.title " + quoted_name(name.substr(0, name.rfind('.'))) + "\n.models full\n";
  try {
    return heading + (kind == Schematic::ltspice ? import_ltspice(source, read, ports) : import_livespice(source));
  } catch (const text::InputError& error) {
    throw text::InputError({file, error.place().file.empty() ? error.place().line : 0}, error.cause());
  }
}

}  // namespace reedbar::circuit
