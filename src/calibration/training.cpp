#include "calibration/training.hpp"

#include <Eigen/Core>
#include <cmath>

#include "piano/variation.hpp"

// Full-batch gradient descent with momentum, on the squared error plus a penalty on the weights.
namespace reedbar::calibration {
namespace {

using Eigen::MatrixXf;
using piano::Corrections;

constexpr int seed = 200;
constexpr int epochs = 1500;
constexpr float learning_rate = 0.1F;
constexpr float momentum = 0.9F;
constexpr float weight_penalty = 0.05F;  // Against the error summed over the examples, so more notes outweigh it.

/// Values have a column for each example.
class DenseLayer {
 public:
  DenseLayer(int inputs, int outputs, int number)
      : weights_(outputs, inputs + 1), speed_(MatrixXf::Zero(outputs, inputs + 1)) {
    for (int i = 0; i < weights_.size(); ++i) {
      weights_(i) = piano::scatter(seed + number, i) * std::sqrt(3.0F / static_cast<float>(inputs));
    }
  }

  MatrixXf forward(const MatrixXf& inputs) {
    inputs_.setOnes(inputs.rows() + 1, inputs.cols());  // The last row meets the biases.
    inputs_.topRows(inputs.rows()) = inputs;
    return weights_.lazyProduct(inputs_);
  }

  /// Takes the error's slope at the outputs, learns from it, and returns its slope at the inputs.
  MatrixXf backward(const MatrixXf& slopes) {
    MatrixXf input_slopes = weights_.leftCols(weights_.cols() - 1).transpose().lazyProduct(slopes);
    const MatrixXf gradient = slopes.lazyProduct(inputs_.transpose()) + weight_penalty * weights_;
    speed_ = momentum * speed_ - learning_rate / static_cast<float>(slopes.cols()) * gradient;
    weights_ += speed_;
    return input_slopes;
  }

  void store(std::span<float> weights, std::span<float> biases) const {
    const Eigen::Index inputs = weights_.cols() - 1;
    for (Eigen::Index unit = 0; unit < weights_.rows(); ++unit) {
      for (Eigen::Index i = 0; i < inputs; ++i) weights[unit * inputs + i] = weights_(unit, i);
      biases[unit] = weights_(unit, inputs);
    }
  }

 private:
  MatrixXf weights_, speed_, inputs_;
};

MatrixXf softsign(const MatrixXf& sums) { return sums.array() / (1 + sums.array().abs()); }

MatrixXf back_through_softsign(const MatrixXf& slopes, const MatrixXf& outputs) {
  return slopes.array() * (1 - outputs.array().abs()).square();
}

}  // namespace

Corrections train(std::span<const Example> examples, const Corrections::Outputs& scales) {
  MatrixXf inputs(Corrections::input_count, examples.size()), targets(Corrections::output_count, examples.size());
  for (int column = 0; const Example& example : examples) {
    std::ranges::copy(example.inputs, inputs.col(column).data());
    std::ranges::copy(example.outputs, targets.col(column++).data());
  }
  DenseLayer first(Corrections::input_count, Corrections::hidden_count, 1);
  DenseLayer second(Corrections::hidden_count, Corrections::hidden_count, 2);
  DenseLayer third(Corrections::hidden_count, Corrections::output_count, 3);
  for (int epoch = 0; epoch < epochs; ++epoch) {
    const MatrixXf early = softsign(first.forward(inputs));
    const MatrixXf late = softsign(second.forward(early));
    const MatrixXf late_slopes = back_through_softsign(third.backward(third.forward(late) - targets), late);
    first.backward(back_through_softsign(second.backward(late_slopes), early));
  }
  Corrections network;
  first.store(network.weights_1, network.biases_1);
  second.store(network.weights_2, network.biases_2);
  third.store(network.weights_3, network.biases_3);
  for (std::size_t i = 0; i < network.weights_3.size(); ++i) {
    network.weights_3[i] *= scales[i / Corrections::hidden_count];
  }
  for (std::size_t i = 0; i < scales.size(); ++i) network.biases_3[i] *= scales[i];
  return network;
}

}  // namespace reedbar::calibration
