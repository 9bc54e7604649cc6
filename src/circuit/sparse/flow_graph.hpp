#pragma once

#include <map>
#include <set>
#include <vector>

#include "circuit/sparse/tape.hpp"

namespace reedbar::circuit {

/// A weight for each of a few signals or unknowns.
using Weights = std::map<int, Weight>;

/// Adds a · b to an entry, and leaves none that is zero.
void accumulate(Tape& tape, Weights& weights, int index, Weight a, Weight b);

/// Signals that are weighted sums of earlier ones: the solution of a factored system. Not for the audio thread.
class FlowGraph {
 public:
  explicit FlowGraph(Tape& tape) : tape_(tape) {}

  // Each returns a new signal. Only inputs and outputs are sure to outlast write().
  int input(int place) { return add({.place = place, .kept = true}); }
  int sum(Weights terms) { return add({std::move(terms)}); }
  int output(Weights terms) { return add({.terms = std::move(terms), .kept = true}); }

  /// Simplifies the graph, and adds it and its weights to the program; false if that is then too large. The trial sums
  /// give `first`. Those in `last` get neighbouring places. Both list outputs.
  bool write(Program& program, const std::vector<int>& first, const std::vector<int>& last);

  /// After write().
  Place place_of(int signal) const { return static_cast<Place>(signals_[signal].place); }

 private:
  struct Signal {
    Weights terms;
    int place = -1;
    bool kept = false;
    std::set<int> readers;
  };

  int add(Signal signal);
  void simplify();
  double cost_of_bypassing(int signal) const;
  void bypass(int signal);
  std::vector<int> split_into_short_sums();
  std::vector<int> schedule(const std::vector<int>& first, const std::vector<int>& last, int& trial_sums);

  Tape& tape_;
  std::vector<Signal> signals_;
};

}  // namespace reedbar::circuit
