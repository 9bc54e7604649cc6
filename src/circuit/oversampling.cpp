#include "circuit/oversampling.hpp"

#include <algorithm>
#include <cstddef>

#include "circuit/formula/formula.hpp"
#include "circuit/model/network.hpp"
#include "text/input_error.hpp"

namespace reedbar::circuit {
namespace {

// Changing either of these changes the sound of saved patches.

/// Of size_of() times steps a second. The sparse solver's cost goes with that, mostly within a factor of two, and the
/// dearest deck that was tried would take 30 % of an EPYC's core for this much.
constexpr double most_real_time_work = 13e6;

/// Of ports times states times steps a second. A deck under this has few of the one or the other, and is light enough.
constexpr double most_dense_work = 56e6;

double size_of(const Network& network) {
  std::size_t size = network.reactances.size() + 2 * network.ports.size();
  for (const auto& part : network.ports) {
    if (part.port.law == Port::Law::formula) size += part.port.formula->steps().size();
  }
  return static_cast<double>(size);
}

}  // namespace

int usual_oversampling(const Network& network, double sample_rate) {
  // Junctions and triodes bend the signal all the time; an op-amp only at its rails.
  const double wanted_rate = network.ports.empty() ? 88200 : 176400;
  int factor = 1;
  while (factor < 4 && factor * sample_rate < wanted_rate) factor *= 2;
  return factor;
}

std::optional<std::string> fit_deck_to_real_time(Circuit& circuit, double sample_rate) {
  if (!circuit.is_spice_deck || circuit.oversampling) return std::nullopt;
  const Network network(circuit);
  const auto dense_size = static_cast<double>(network.ports.size() * network.reactances.size());
  const double most_steps_per_second =
      std::max(most_real_time_work / std::max(size_of(network), 1.0), most_dense_work / std::max(dense_size, 1.0));
  const int usual = usual_oversampling(network, sample_rate);
  int factor = usual;
  while (factor > 1 && factor * sample_rate > most_steps_per_second) factor /= 2;
  if (factor == usual) return std::nullopt;
  circuit.oversampling = factor;
  return text::located({circuit.file}, "warning: a deck this large gets " + std::to_string(factor) +
                                           "× oversampling in a slot, and aliases more; for the usual, add '* reedbar "
                                           "oversample " +
                                           std::to_string(usual) + "'");
}

}  // namespace reedbar::circuit
