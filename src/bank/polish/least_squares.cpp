#include "bank/polish/least_squares.hpp"

#include <Eigen/QR>

namespace wavebank {

// By QR of A stacked on the damping: the normal equations would square a condition number that is
// already large.
std::vector<double> damped_least_squares(const std::vector<std::vector<double>>& columns,
                                         const std::vector<double>& target, double damping) {
  const Eigen::Index rows = std::ssize(target);
  const Eigen::Index unknowns = std::ssize(columns);
  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(rows + unknowns, unknowns);
  for (Eigen::Index j = 0; j < unknowns; ++j) {
    system.col(j).head(rows) = Eigen::VectorXd::Map(columns[j].data(), rows);
    system(rows + j, j) = damping;
  }
  Eigen::VectorXd right_side = Eigen::VectorXd::Zero(rows + unknowns);
  right_side.head(rows) = Eigen::VectorXd::Map(target.data(), rows);
  const Eigen::VectorXd solution = system.householderQr().solve(right_side);
  return {solution.begin(), solution.end()};
}

}  // namespace wavebank
