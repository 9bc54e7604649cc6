#include "cli/circuit_setup.hpp"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <vector>

#include "circuit/netlist/netlist.hpp"
#include "circuit/netlist/value.hpp"
#include "server/disk_host.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

using circuit::Circuit;
using text::equal_ignoring_case;
using text::in_quotes;

// A knob answers to its name, to the names of its parts, and to its number, bare or as the slot's parameter.
int find_knob(const Circuit& circuit, std::string_view name) {
  std::vector<std::string_view> names;
  for (const circuit::Knob& knob : circuit.knobs) {
    if (equal_ignoring_case(knob.name, name)) return static_cast<int>(names.size());
    names.push_back(knob.name);
  }
  for (const auto& pot : circuit.pots) {
    if (equal_ignoring_case(pot.label.name, name)) return pot.knob;
  }
  for (const auto& part : circuit.switches) {
    if (equal_ignoring_case(part.label.name, name)) return part.knob;
  }
  std::string list;
  for (int knob = 0; knob < std::ssize(names); ++knob) {
    const std::string number = std::to_string(knob + 1);
    if (name == number || equal_ignoring_case(name, "circuit_" + number)) return knob;
    list += (knob == 0 ? "" : ", ") + in_quotes(names[knob]);
  }
  throw text::InputError({circuit.file}, "there is no knob " + in_quotes(name) +
                                             (list.empty() ? "; this circuit has none" : "; the knobs are " + list));
}

double knob_position(std::string_view word, const circuit::Knob& knob) {
  if (equal_ignoring_case(word, "on") || equal_ignoring_case(word, "closed")) return 1;
  if (equal_ignoring_case(word, "off") || equal_ignoring_case(word, "open")) return 0;
  const auto position = circuit::parse_value(word, "");
  if (position && *position >= 0 && *position <= 1) return *position;
  throw text::InputError(in_quotes(word) + " is no position for " + in_quotes(knob.name) + ": give " +
                         (knob.is_switch ? "on or off" : "a number from 0 to 1"));
}

void turn_knob(Circuit& circuit, std::string_view assignment) {
  const std::size_t equals = assignment.rfind('=');
  if (equals == std::string_view::npos) throw text::InputError("--set takes KNOB=VALUE, not " + in_quotes(assignment));
  circuit::Knob& knob = circuit.knobs[find_knob(circuit, text::trimmed(assignment.substr(0, equals)))];
  knob.position = knob_position(text::trimmed(assignment.substr(equals + 1)), knob);
}

}  // namespace

Circuit load_circuit(const CircuitOptions& options) {
  std::error_code missing;
  if (std::filesystem::equivalent(options.netlist, options.output, missing)) {
    throw text::InputError({options.output}, "the output would overwrite the netlist");
  }
  if (options.netlist.empty()) throw text::InputError("the netlist's name is empty");
  patch::AssetFiles assets;
  patch::read_asset(assets, Asset::circuit, options.netlist, server::DiskHost(""));
  circuit::Netlist netlist =
      circuit::read_netlist(*assets[Asset::circuit].bytes, options.netlist, {options.input_node, options.output_node});
  for (const std::string& warning : netlist.warnings) std::fprintf(stderr, "%s\n", warning.c_str());
  for (const std::string& assignment : options.assignments) turn_knob(netlist.circuit, assignment);
  return std::move(netlist.circuit);
}

std::string heading_of(const Circuit& circuit) {
  return circuit.title.empty() ? text::printable(std::filesystem::path(circuit.file).filename().string())
                               : circuit.title;
}

std::string position_of(const circuit::Knob& knob) {
  if (knob.is_switch) return knob.position >= 0.5 ? "on" : "off";
  return circuit::with_unit(knob.position, "");
}

void warn(const std::string& file, const std::string& message) {
  std::fprintf(stderr, "%s\n", text::located({file}, "warning: " + message).c_str());
}

}  // namespace reedbar::cli
