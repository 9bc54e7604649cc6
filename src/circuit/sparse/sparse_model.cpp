#include "circuit/sparse/sparse_model.hpp"

#include <utility>

#include "circuit/devices/laws.hpp"
#include "circuit/sparse/elimination.hpp"

namespace reedbar::circuit {
namespace {

/// The states of the circuit in which each pivot is tried.
enum Case { at_rest, all_off, conducting, saturated };

/// The voltage that the device's port number `nth` has in that case.
double volts_in(int which, const Port& port, int nth, double resting_volts) {
  if (which == at_rest || port.of_formula() || (which == conducting && nth > 0)) return resting_volts;
  if (port.law == Port::Law::triode) return nth == 0 ? 0.5 : 20;
  return port.forward.volts_at(1e-3);
}

SparseModel::Given lay_out_given(const Model& model, int blocks, int states) {
  int next = Program::first_free;
  const auto take = [&](int count) { return Span{std::exchange(next, next + padded(count)), count}; };
  const int seats = row_padding * blocks, op_amps = model.rows.op_amps.count;
  SparseModel::Given given{};
  given.port_amperes = take(seats);
  given.rail_volts = take(op_amps);
  given.supplies = next;
  given.inputs = {given.supplies + 1, model.columns.inputs.count};
  given.states = {given.inputs.end(), states};
  next = padded(given.states.first + padded(states));  // The states are written in whole vectors.
  given.port_siemens = take(seats);
  given.partner_siemens = take(seats);
  given.op_amp_gains = take(op_amps);
  given.variable_siemens = take(model.rows.variables.count);
  return given;
}

SparseModel unwritten_model(const Network& network, const Model& model, double sample_rate, int lanes) {
  Batches batches(model, lanes);
  StateHomes homes(network, derivative_per_second(sample_rate), batches);
  const SparseModel::Given given =
      lay_out_given(model, static_cast<int>(batches.blocks.size()), static_cast<int>(homes.in_program().size()));
  SparseModel result{std::move(batches), std::move(homes), given};
  result.program.values.resize(given.variable_siemens.end());
  result.program.values[Program::one] = result.program.values[given.supplies] = 1;
  return result;
}

class SparseCompiler {
 public:
  SparseCompiler(const Network& network, const Model& model, SparseModel unwritten)
      : network_(network), model_(model), result_(std::move(unwritten)), equations_(network.unknown_count) {}

  std::optional<SparseModel> compile(double sample_rate, std::span<const double> resting_volts) {
    add_linear_parts(derivative_per_second(sample_rate));
    add_moving_parts();
    for (int first = 0; first < std::ssize(model_.ports); first += ports_of_device(model_.ports[first])) {
      add_device(first, resting_volts);
    }
    std::optional<std::vector<int>> unknowns = eliminate(std::move(equations_), tape_, graph_);
    if (!unknowns) return std::nullopt;
    unknowns_ = std::move(*unknowns);
    if (!write()) return std::nullopt;
    return std::move(result_);
  }

 private:
  void couple(const Terms& path, const Terms& reading, Weight gain) {
    for (const Term& equation : path) {
      for (const Term& term : reading) {
        if (equation.unknown == ground || term.unknown == ground) continue;
        accumulate(tape_, equations_[equation.unknown].left, term.unknown, {equation.weight * term.weight}, gain);
      }
    }
  }

  void drive(const Terms& path, int signal, double gain) {
    for (const Term& term : path) {
      if (term.unknown != ground) accumulate(tape_, equations_[term.unknown].right, signal, {term.weight}, {gain});
    }
  }

  Weights reading_of(const Terms& terms, double gain = 1) {
    Weights weights;
    for (const Term& term : terms) accumulate(tape_, weights, unknowns_[term.unknown], {term.weight}, {gain});
    return weights;
  }

  void add_linear_parts(double per_second) {
    const SparseModel::Given& given = result_.given;
    equations_[ground].left[ground] = {1};
    for (const auto& coupling : network_.couplings) couple(coupling.path, coupling.reading, {coupling.gain});
    for (const auto& part : network_.reactances) couple(part.path(), part.terms, {part.gain(per_second)});
    for (const int state : result_.homes.in_program()) {
      const Network::Reactance& part = network_.reactances[state];
      states_.push_back(graph_.input(given.states[static_cast<int>(states_.size())]));
      drive(part.path(), states_.back(), part.gain(per_second));
    }
    drive(network_.supplies, graph_.input(given.supplies), 1);
    drive(network_.input, graph_.input(given.inputs[0]), 1);
    for (int i = 1; i < given.inputs.count; ++i) {
      drive({{network_.inserts[i - 1].branch, 1}}, graph_.input(given.inputs[i]), 1);
    }
  }

  /// The network holds each of these in one state, which is taken out before the moving one is put in.
  void add_moving_parts() {
    const SparseModel::Given& given = result_.given;
    for (int i = 0; i < given.variable_siemens.count; ++i) {
      const Terms& terminals = network_.variables[i].terminals;
      couple(terminals, terminals, {-network_.variables[i].midway_siemens});
    }
    for (const auto& op_amp : network_.op_amps) couple({{op_amp.branch, 1}}, op_amp.demand, {1});

    for (int i = 0; i < given.variable_siemens.count; ++i) {
      const auto& [resistor, terminals, midway] = network_.variables[i];
      const Tape::Samples siemens{midway, resistor.siemens(0), resistor.siemens(1), midway};
      couple(terminals, terminals, tape_.input(given.variable_siemens[i], siemens));
    }
    for (int i = 0; i < given.op_amp_gains.count; ++i) {
      const Terms branch{{network_.op_amps[i].branch, 1}};
      couple(branch, network_.op_amps[i].demand, -tape_.input(given.op_amp_gains[i], {1, 1, 1, 0}));
      drive(branch, graph_.input(given.rail_volts[i]), 1);
    }
  }

  void add_device(int first, std::span<const double> resting_volts) {
    const Port& kind = model_.ports[first];
    const int count = ports_of_device(kind);
    std::vector<Tape::Samples> siemens(count), partner_siemens(count);
    for (const Case which : {at_rest, conducting, saturated}) {
      std::vector<Tangent> tangents(count);
      for (int i = 0; i < count; ++i) {
        tangents[i].volts = volts_in(which, model_.ports[first + i], i, resting_volts[first + i]);
      }
      take_any_tangents(&kind, tangents.data());
      for (int i = 0; i < count; ++i) {
        siemens[i][which] = tangents[i].siemens;
        partner_siemens[i][which] = tangents[i].partner_siemens;
      }
    }
    const SparseModel::Given& given = result_.given;
    std::vector<Weights> per_volt(count);  // What each port's voltage adds to each equation.
    const auto add_slope = [&](const Terms& path, int port, Weight slope) {
      for (const Term& term : path) accumulate(tape_, per_volt[port], term.unknown, {term.weight}, slope);
    };
    for (int i = 0; i < count; ++i) {
      const Network::DevicePort& own = network_.ports[first + i];
      const auto [block, lane] = result_.batches.seats[first + i];
      const int seat = row_padding * block + lane;
      drive(own.path, graph_.input(given.port_amperes[seat]), -1);
      add_slope(own.path, i, tape_.input(given.port_siemens[seat], siemens[i], set_of_block(block)));
      if (kind.paired()) {
        add_slope(own.path, 1 - i, tape_.input(given.partner_siemens[seat], partner_siemens[i], set_of_block(block)));
      }
    }
    for (int i = 0; i < count; ++i) {
      for (const auto& [equation, slope] : per_volt[i]) {
        couple({{equation, 1}}, network_.ports[first + i].voltage, slope);
      }
    }
  }

  bool write() {
    std::vector<int> next_states, outputs, ports, demands, watched;
    for (const int state : result_.homes.in_program()) {
      const Network::Reactance& part = network_.reactances[state];
      const double history = history_weight(part);
      Weights terms = reading_of(part.terms, 1 + history);
      accumulate(tape_, terms, states_[next_states.size()], {-history}, {1});
      next_states.push_back(graph_.output(std::move(terms)));
    }
    outputs.push_back(graph_.output(reading_of({{network_.output, 1}})));
    for (const auto& insert : network_.inserts) outputs.push_back(graph_.output(reading_of({{insert.in, 1}})));
    for (const auto& port : network_.ports) ports.push_back(graph_.output(reading_of(port.voltage)));
    for (const auto& op_amp : network_.op_amps) demands.push_back(graph_.output(reading_of(op_amp.demand)));
    for (const Node node : model_.watched_nodes) watched.push_back(graph_.output(reading_of({{node, 1}})));
    std::vector<int> for_newton = ports;
    for_newton.insert(for_newton.end(), demands.begin(), demands.end());
    if (!graph_.write(result_.program, for_newton, next_states)) return false;

    result_.results.next_states = {next_states.empty() ? 0 : graph_.place_of(next_states[0]),
                                   result_.given.states.count};
    for (const int signal : outputs) result_.results.outputs.push_back(graph_.place_of(signal));
    for (const int signal : demands) result_.results.demands.push_back(graph_.place_of(signal));
    for (const int signal : watched) result_.results.watched.push_back(graph_.place_of(signal));
    for (std::size_t port = 0; port < ports.size(); ++port) {
      const auto [block, lane] = result_.batches.seats[port];
      result_.batches.blocks[block].places[lane] = graph_.place_of(ports[port]);
    }
    return true;
  }

  const Network& network_;
  const Model& model_;
  SparseModel result_;
  Tape tape_;
  FlowGraph graph_{tape_};
  std::vector<Equation> equations_;
  std::vector<int> states_, unknowns_;  // Their signals.
};

}  // namespace

std::optional<SparseModel> sparse_model(const Network& network, const Model& model, double sample_rate,
                                        std::span<const double> resting_volts, int lanes) {
  return SparseCompiler(network, model, unwritten_model(network, model, sample_rate, lanes))
      .compile(sample_rate, resting_volts);
}

}  // namespace reedbar::circuit
