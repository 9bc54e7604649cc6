#pragma once

#include <array>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "circuit/sparse/program.hpp"

namespace reedbar::circuit {

/// A matrix entry: a constant times one of a Tape's nodes. Node 0 is the number 1.
struct Weight {
  double scale = 0;
  int node = 0;

  bool is_zero() const { return scale == 0; }
  bool is_constant() const { return node == 0; }
  Weight operator-() const { return {-scale, node}; }
};

/// Records arithmetic on values that are known only while the circuit plays. Whatever is constant is worked out at
/// once, and whatever comes twice is recorded once. Not for the audio thread.
class Tape {
 public:
  /// Each value is followed through a few states of the circuit, so that a pivot can be chosen that suits them all.
  static constexpr int cases = 4;
  using Samples = std::array<double, cases>;

  Tape();

  /// A slope `follows` its own block.
  Weight input(int place, const Samples& samples, BlockSet follows = 0);
  Weight add_product(Weight addend, Weight a, Weight b);
  Weight product(Weight a, Weight b) { return add_product({}, a, b); }
  Weight reciprocal(Weight divisor);

  double sample(Weight weight, int which) const { return weight.scale * nodes_[weight.node].samples[which]; }

  /// Whether it depends on a device's slope, and so moves with the signal.
  bool follows_slopes(Weight weight) const { return nodes_[weight.node].follows != 0; }

  int size() const { return static_cast<int>(nodes_.size()); }

  /// Adds what it takes to have each weight at its place.
  void write(const std::vector<std::pair<Weight, int>>& wanted, Program& program) const;

 private:
  static constexpr int none = -1;

  /// An input has no `a`, and a reciprocal no `b`.
  struct Node {
    double scale = 0;
    int addend = none, a = none, b = none;
    int level = 0;  // Of the nodes that follow the same blocks, it needs only those of lower levels.
    int place = none;
    BlockSet follows = 0;
    Samples samples{};
  };

  int record(double scale, int addend, int a, int b);
  Weight in_range(Weight weight);

  std::vector<Node> nodes_;
  std::map<std::tuple<double, int, int, int>, int> known_;
};

}  // namespace reedbar::circuit
