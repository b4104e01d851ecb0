#include "linear/least_squares.hpp"

#include <cmath>
#include <numeric>

#include "spectral/elimination.hpp"

namespace spin::detail {

using std::size_t;

double LeastSquares::add(std::vector<double> column) {
  const size_t j = columns_.size();
  for (size_t i = 0; i < j; ++i) turns_[i].apply(column[i], column[i + 1]);
  const double size = std::hypot(column[j], column[j + 1]);
  turns_.push_back({column[j] / size, column[j + 1] / size});
  column[j] = size;
  column.pop_back();
  columns_.push_back(std::move(column));
  right_.push_back(0);
  turns_[j].apply(right_[j], right_[j + 1]);
  return std::abs(right_.back());
}

std::vector<double> LeastSquares::solution() const {
  std::vector<double> y(right_.begin(), right_.end() - 1);
  for (size_t j = y.size(); j-- > 0;) {
    y[j] /= columns_[j][j];
    for (size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
  }
  return y;
}

std::vector<double> LeastSquares::residual() const {
  std::vector<double> r(right_.size());
  r.back() = right_.back();
  for (size_t i = turns_.size(); i-- > 0;) Turn{turns_[i].c, -turns_[i].s}.apply(r[i], r[i + 1]);
  return r;
}

// It minimises |Ry - g|² + α|y|², for an α that is found by bisection.
LeastSquares::Step LeastSquares::within(double radius) const {
  std::vector<double> best = solution();
  const double length = std::sqrt(std::inner_product(best.begin(), best.end(), best.begin(), 0.0));
  if (length <= radius) return {best, length, std::abs(right_.back())};

  const auto n = static_cast<Eigen::Index>(best.size());
  Eigen::MatrixXd r = Eigen::MatrixXd::Zero(n, n);
  for (Eigen::Index j = 0; j < n; ++j)
    r.col(j).head(j + 1) = Eigen::VectorXd::Map(columns_[static_cast<size_t>(j)].data(), j + 1);
  const Eigen::VectorXd g = Eigen::VectorXd::Map(right_.data(), n),
                        slope = r.transpose().lazyProduct(g);
  const Eigen::MatrixXd square = MatrixXd(r.transpose()) * r;
  const auto damped = [&](double alpha) -> Eigen::VectorXd {
    return left_divide<double>(square + alpha * MatrixXd::Identity(n, n), slope);
  };
  double low = 1e-15 * square.trace(), high = std::max(low, slope.norm() / radius);
  while (high > 1.1 * low) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (damped(middle).norm() > radius ? low : high) = middle;
  }
  const Eigen::VectorXd y = damped(high);
  return {{y.begin(), y.end()}, y.norm(), std::hypot((r.lazyProduct(y) - g).norm(), right_.back())};
}

}  // namespace spin::detail
