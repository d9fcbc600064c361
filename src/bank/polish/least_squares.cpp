#include "bank/polish/least_squares.hpp"

#include <Eigen/Householder>

namespace wavebank {

// Householder's QR of A stacked under the damping: the normal equations would square a condition
// that is already poor. Each reflection mixes one row of the damping with the rows of A alone.
std::vector<double> damped_least_squares(const std::vector<std::vector<double>>& columns,
                                         const std::vector<double>& target, double damping) {
  using Column = Eigen::Map<const Eigen::VectorXd>;
  const Eigen::Index rows = std::ssize(target);
  const Eigen::Index unknowns = std::ssize(columns);

  Eigen::MatrixXd system(1 + rows, unknowns + 1);  // row 0 is the current row of the damping
  for (Eigen::Index j = 0; j <= unknowns; ++j) {
    system.col(j).tail(rows) = Column(j < unknowns ? columns[j].data() : target.data(), rows);
  }
  Eigen::MatrixXd triangle = Eigen::MatrixXd::Zero(unknowns, unknowns + 1);
  for (Eigen::Index j = 0; j < unknowns; ++j) {
    system.row(0).setZero();
    system(0, j) = damping;
    auto normal = system.col(j);
    double weight = 0;
    normal.makeHouseholderInPlace(weight, triangle(j, j));
    normal(0) = 1;
    for (Eigen::Index i = j + 1; i <= unknowns; ++i) {
      system.col(i) -= weight * normal.dot(system.col(i)) * normal;
      triangle(j, i) = system(0, i);
    }
  }

  std::vector<double> solution(unknowns);
  for (Eigen::Index j = unknowns - 1; j >= 0; --j) {
    double rest = triangle(j, unknowns);
    for (Eigen::Index i = j + 1; i < unknowns; ++i) rest -= triangle(j, i) * solution[i];
    solution[j] = rest / triangle(j, j);
  }
  return solution;
}

}  // namespace wavebank
