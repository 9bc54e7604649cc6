#include "circuit/netlist/dialect.hpp"

#include <algorithm>

#include "circuit/spice/cards.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

struct ForeignFormat {
  std::string_view start, within, name;
};

constexpr ForeignFormat foreign_formats[] = {
    {"(kicad_sch", "", "a KiCad schematic"},
    {"EESchema ", "", "a KiCad schematic"},
    {"(kicad_pcb", "", "a KiCad board"},
    {"(export", "(version", "KiCad's own kind of netlist"},
    {"<Qucs Schematic", "", "a Qucs schematic"},
    {"Version 4", "\nSymbolType", "an LTspice symbol"},
    {"$ ", "\nw ", "a Falstad circuit"},
    {"v 20", "\nC ", "a gEDA schematic"},
    {"<", "<eagle", "an Eagle drawing"},
    {"<", "diylc", "a DIY Layout Creator drawing"},
    {"<?xml", "", "an XML file of an unknown kind"},
    {"<!", "", "a web page"},
    {"{", "\":", "a JSON file, such as EasyEDA writes"},
    {"%PDF", "", "a PDF file"},
};

}  // namespace

bool is_own_language(std::string_view text, std::string_view file) {
  return text::lower_case(file).ends_with(".ped") ||
         std::ranges::any_of(text::split(text, '\n'), [](auto line) { return first_word_of(line) == ".output"; });
}

Schematic schematic_kind(std::string_view text, const std::string& file) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  const auto has = [&](std::string_view words) { return text.find(words) != std::string_view::npos; };
  if (text.starts_with('<') && has("<Schematic")) return Schematic::livespice;
  if (text.starts_with("Version 4") && has("\nSHEET ")) return Schematic::ltspice;
  for (const ForeignFormat& format : foreign_formats) {
    if (!text.starts_with(format.start) || !has(format.within)) continue;
    throw text::InputError({file}, "this is " + std::string(format.name) +
                                       ", which cannot be read; export the circuit as a SPICE netlist");
  }
  return Schematic::none;
}

}  // namespace reedbar::circuit
