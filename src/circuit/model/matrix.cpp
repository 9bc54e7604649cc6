#include "circuit/model/matrix.hpp"

#include <Eigen/LU>

namespace reedbar::circuit {
namespace {

using View = Eigen::Map<Eigen::MatrixXd, Eigen::Unaligned, Eigen::OuterStride<>>;

View view(Matrix& matrix) {
  return {matrix.column(0), matrix.rows(), matrix.columns(), Eigen::OuterStride<>(matrix.stride())};
}

}  // namespace

std::optional<Matrix> solve(Matrix system, Matrix right_sides) {
  View left = view(system);
  View right = view(right_sides);
  // Equations range from picosiemens to an op-amp's gain. Pivots can only be compared once they share a scale.
  for (Eigen::Index row = 0; row < left.rows(); ++row) {
    const double scale = 1 / left.row(row).cwiseAbs().maxCoeff();
    left.row(row) *= scale;
    right.row(row) *= scale;
  }
  const Eigen::PartialPivLU<Eigen::MatrixXd> factors(left);
  if (!(factors.matrixLU().diagonal().array().abs() > 0).all()) return std::nullopt;
  const Eigen::MatrixXd solution = factors.solve(right);
  if (!solution.allFinite()) return std::nullopt;
  right = solution;
  return right_sides;
}

}  // namespace reedbar::circuit
