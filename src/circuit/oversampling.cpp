#include "circuit/oversampling.hpp"

#include "circuit/model/network.hpp"
#include "text/input_error.hpp"

namespace reedbar::circuit {
namespace {

/// Of ports times states times steps a second. On 25 published decks that product went with the cost, mostly within a
/// factor of two, and this much took about 30 % of an EPYC's core. Changing it changes the sound of saved patches.
constexpr double most_real_time_work = 56e6;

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
  const double work_at_1x = static_cast<double>(network.ports.size() * network.reactances.size()) * sample_rate;
  const int usual = usual_oversampling(network, sample_rate);
  int factor = usual;
  while (factor > 1 && factor * work_at_1x > most_real_time_work) factor /= 2;
  if (factor == usual) return std::nullopt;
  circuit.oversampling = factor;
  return text::located({circuit.file}, "warning: a deck this large gets " + std::to_string(factor) +
                                           "× oversampling in a slot, and aliases more; for the usual, add '* reedbar "
                                           "oversample " +
                                           std::to_string(usual) + "'");
}

}  // namespace reedbar::circuit
