#include "circuit/sparse/flow_graph.hpp"

#include <algorithm>
#include <utility>

namespace reedbar::circuit {
namespace {

// Costs, in terms of a sum. A weight that moves has to be made again by each factoring. A signal has to be stored, and
// its readers wait for it.
constexpr double moving_weight_cost = 2;
constexpr int signal_cost = 2;

constexpr int no_signal = -1;

}  // namespace

void accumulate(Tape& tape, Weights& weights, int index, Weight a, Weight b) {
  Weight& entry = weights[index];
  entry = tape.add_product(entry, a, b);
  if (entry.is_zero()) weights.erase(index);
}

int FlowGraph::add(Signal signal) {
  const int index = static_cast<int>(signals_.size());
  for (const auto& term : signal.terms) signals_[term.first].readers.insert(index);
  signals_.push_back(std::move(signal));
  return index;
}

double FlowGraph::cost_of_bypassing(int signal) const {
  const auto cost_of = [](bool steady) { return steady ? 1 : 1 + moving_weight_cost; };
  const Signal& own = signals_[signal];
  double cost = 0;
  for (const auto& term : own.terms) cost -= cost_of(!tape_.follows_slopes(term.second));
  for (const int reader : own.readers) {
    const Weights& terms = signals_[reader].terms;
    const bool steady_link = !tape_.follows_slopes(terms.at(signal));
    cost -= cost_of(steady_link);
    for (const auto& [source, weight] : own.terms) {
      const bool steady = steady_link && !tape_.follows_slopes(weight);
      cost += cost_of(steady) - static_cast<double>(terms.count(source));
    }
  }
  return cost;
}

/// Its readers take its terms instead.
void FlowGraph::bypass(int signal) {
  const Signal own = std::exchange(signals_[signal], {});
  for (const auto& term : own.terms) signals_[term.first].readers.erase(signal);
  for (const int reader : own.readers) {
    Weights& terms = signals_[reader].terms;
    const Weight link = terms.extract(signal).mapped();
    for (const auto& [source, weight] : own.terms) {
      accumulate(tape_, terms, source, link, weight);
      signals_[source].readers.erase(reader);
      if (terms.contains(source)) signals_[source].readers.insert(reader);
    }
  }
}

// The surest gains come first. This also drops what nothing reads, such as a supply's current.
void FlowGraph::simplify() {
  for (int most = -2; most <= signal_cost; ++most) {
    for (bool changed = true; std::exchange(changed, false);) {
      for (int i = static_cast<int>(signals_.size()) - 1; i >= 0; --i) {
        const Signal& signal = signals_[i];
        if (signal.kept || (signal.terms.empty() && signal.readers.empty())) continue;
        if (!signal.readers.empty() && cost_of_bypassing(i) > most) continue;
        bypass(i);
        changed = true;
      }
    }
  }
}

/// Returns the sums in the order in which they can be had. A long one takes its earliest terms first.
std::vector<int> FlowGraph::split_into_short_sums() {
  std::vector<int> levels(signals_.size()), order;
  const int count = static_cast<int>(signals_.size());
  for (int i = 0; i < count; ++i) {
    if (signals_[i].terms.empty()) continue;
    std::set<std::pair<int, int>> waiting;
    for (const auto& term : signals_[i].terms) waiting.emplace(levels[term.first], term.first);
    while (waiting.size() > Program::terms_per_sum) {
      Weights part;
      int level = 0;
      while (part.size() < Program::terms_per_sum) {
        const auto earliest = waiting.extract(waiting.begin()).value();
        level = earliest.first + 1;
        part.insert(signals_[i].terms.extract(earliest.second));
      }
      order.push_back(sum(std::move(part)));
      levels.push_back(level);
      waiting.emplace(level, order.back());
      signals_[i].terms[order.back()] = {1};
    }
    levels[i] = waiting.rbegin()->first + 1;
    order.push_back(i);
  }
  std::ranges::sort(order, {}, [&](int i) { return std::pair(levels[i], i); });
  return order;
}

/// Puts the sums in pairs, with a gap where one would need its partner.
std::vector<int> FlowGraph::schedule(const std::vector<int>& first, const std::vector<int>& last, int& trial_sums) {
  const std::vector<int> by_level = split_into_short_sums();
  enum Turn { trial, later, end };
  std::vector<Turn> turns(signals_.size(), later);
  for (const int signal : first) turns[signal] = trial;
  for (const int signal : last) turns[signal] = end;
  for (auto signal = by_level.rbegin(); signal != by_level.rend(); ++signal) {
    if (turns[*signal] != trial) continue;
    for (const auto& term : signals_[*signal].terms) turns[term.first] = trial;
  }
  std::vector<int> order;
  for (const Turn turn : {trial, later}) {
    for (const int signal : by_level) {
      if (turns[signal] != turn) continue;
      if (order.size() % 2 == 1 && signals_[signal].terms.contains(order.back())) order.push_back(no_signal);
      order.push_back(signal);
    }
    if (order.size() % 2 == 1) order.push_back(no_signal);
    if (turn == trial) trial_sums = static_cast<int>(order.size()) / 2;
  }
  order.insert(order.end(), last.begin(), last.end());
  return order;
}

bool FlowGraph::write(Program& program, const std::vector<int>& first, const std::vector<int>& last) {
  simplify();
  const std::vector<int> order = schedule(first, last, program.trial_sums);
  program.sums.resize((order.size() + 1) / 2);
  const int sum_count = 2 * static_cast<int>(program.sums.size());
  program.first_result = padded(static_cast<int>(program.values.size()));
  program.first_weight = program.first_result + sum_count;
  program.values.resize(program.first_weight + Program::terms_per_sum * sum_count);

  std::vector<std::pair<Weight, int>> weights;
  for (int i = 0; i < std::ssize(order); ++i) {
    if (order[i] == no_signal) continue;
    Signal& signal = signals_[order[i]];
    signal.place = program.first_result + i;
    // The term that is ready last is added last.
    std::vector<std::pair<int, Weight>> terms(signal.terms.begin(), signal.terms.end());
    std::ranges::sort(terms, {}, [&](const auto& term) { return signals_[term.first].place; });
    int position = Program::terms_per_sum - static_cast<int>(terms.size());
    for (const auto& [source, weight] : terms) {
      program.sums[i / 2][position][i % 2] = place_of(source);
      weights.emplace_back(weight, program.first_weight + 2 * (i / 2 * Program::terms_per_sum + position++) + i % 2);
    }
  }
  for (Signal& signal : signals_) signal.place = std::max<int>(signal.place, Program::zero);
  tape_.write(weights, program);
  return program.values.size() <= Program::max_values;
}

}  // namespace reedbar::circuit
