#pragma once

#include <array>
#include <span>
#include <string_view>
#include <utility>

namespace reedbar::formats {

/// The arrays of a piano::Corrections, const or not, by their names in a voicing file.
template <class Network>
auto network_arrays(Network& network) {
  using Named = std::pair<std::string_view, decltype(std::span(network.keys.data(), 0))>;
  return std::array<Named, 7>{{{"keys", network.keys},
                               {"weights_1", network.weights_1},
                               {"biases_1", network.biases_1},
                               {"weights_2", network.weights_2},
                               {"biases_2", network.biases_2},
                               {"weights_3", network.weights_3},
                               {"biases_3", network.biases_3}}};
}

}  // namespace reedbar::formats
