#pragma once

#include <limits>
#include <vector>

#include "circuit/circuit.hpp"

// A circuit as a graph, whatever its parts are.
namespace reedbar::circuit {

struct Pin {
  enum class Role {
    conducts,    // Direct current passes between all of a part's pins that conduct.
    couples,     // A capacitor's plate.
    needs_bias,  // A gate, a grid, an op-amp's input or a current source.
    senses,      // A controlled source's probe, or an end of its current.
    listens,     // The input of a delay or reverb.
    drives,      // An output, whose current comes from ground.
  };

  Node* node;
  Role role;
};

/// A view into the circuit, good until a part is added.
struct WiredPart {
  const Label* label;
  std::vector<Pin> pins;
  bool may_have_spare_pins = false;  // A pot or switch.
};

std::vector<WiredPart> wiring_of(Circuit& circuit);

inline constexpr int unreachable = std::numeric_limits<int>::max();

/// How many parts lie between `start` and each node, by ways that pass neither ground, nor a supply, nor `closed`.
std::vector<int> signal_distances(Circuit& circuit, Node start, const std::vector<Node>& closed = {});

/// Which nodes have been joined to which.
class NodeGroups {
 public:
  explicit NodeGroups(std::size_t nodes);

  void join(Node a, Node b);
  bool joined(Node a, Node b) const { return group_[a] == group_[b]; }

 private:
  std::vector<Node> group_;
};

}  // namespace reedbar::circuit
