// Laplace's equation over the gaps of a frame, by finite volumes. Its solution stays within the
// values round each gap.
#include <Eigen/SparseCholesky>
#include <cmath>

#include "io/netcdf/plane.hpp"

namespace spin::detail::netcdf {
namespace {

using Eigen::Index;

class Equations {
 public:
  Equations(std::span<const double> values, const std::string& what) : values_(values) {
    const auto count = std::ranges::count_if(values, [](double x) { return std::isnan(x); });
    if (static_cast<size_t>(count) == values.size())
      fail(what, " has only missing values; choose another frame, or another variable");
    // The factor of such a matrix has up to about 100 entries a row.
    require_memory(2000 * static_cast<double>(count) + 8 * static_cast<double>(values.size()),
                   text("filling the ", count, " missing values of ", what), "coarsen it first");
    Index next = 0;
    for (const double x : values) unknowns_.push_back(std::isnan(x) ? next++ : -1);
    right_.setZero(count);
  }

  [[nodiscard]] bool is_empty() const { return right_.size() == 0; }

  void join(size_t a, size_t b, double conductance) {
    for (const auto& [own, other] : {std::pair(a, b), {b, a}}) {
      const Index i = unknowns_[own], j = unknowns_[other];
      if (i < 0) continue;
      entries_.emplace_back(i, i, conductance);
      if (j < 0) right_(i) += conductance * values_[other];
      if (j >= 0 && j < i) entries_.emplace_back(i, j, -conductance);
    }
  }

  void leak(size_t a, double conductance) {
    if (unknowns_[a] >= 0) entries_.emplace_back(unknowns_[a], unknowns_[a], conductance);
  }

  void solve(std::span<double> values) {
    using Sparse = Eigen::SparseMatrix<double, Eigen::ColMajor, Index>;
    Sparse matrix(right_.size(), right_.size());
    matrix.setFromTriplets(entries_.begin(), entries_.end());
    entries_ = {};
    const Eigen::VectorXd solution = Eigen::SimplicialLDLT<Sparse>(matrix).solve(right_);
    for (size_t at = 0; at < values.size(); ++at) {
      if (unknowns_[at] >= 0) values[at] = solution(unknowns_[at]);
    }
  }

 private:
  std::span<const double> values_;
  std::vector<Index> unknowns_;
  std::vector<Eigen::Triplet<double, Index>> entries_;
  Eigen::VectorXd right_;
};

}  // namespace

void fill_gaps(Plane& plane) {
  Equations equations(plane.values.span(), plane.source.what);
  if (equations.is_empty()) return;
  const std::vector<double>& thetas = plane.source.latitudes.thetas;
  const size_t n = plane.source.longitudes.count, rows = thetas.size();
  std::vector<double> lambdas(n);
  for (size_t q = 0; q < n; ++q) lambdas[q] = plane.source.longitudes.lambda(q);
  const std::vector<double> steps = gaps_between(lambdas);
  for (size_t p = 0; p < rows; ++p) {
    const double north = p > 0 ? (thetas[p - 1] + thetas[p]) / 2 : 0,
                 south = p + 1 < rows ? (thetas[p] + thetas[p + 1]) / 2 : pi,
                 height = (south - north) / std::sin((north + south) / 2);
    for (size_t q = 0; q < n; ++q) {
      const double width = (steps[q] + steps[(q + n - 1) % n]) / 2;
      equations.join(p * n + q, p * n + (q + 1) % n, height / steps[q]);
      if (p + 1 < rows)
        equations.join(p * n + q, (p + 1) * n + q,
                       width * std::sin(south) / (thetas[p + 1] - thetas[p]));
      // This term of a vector's Laplacian takes a component to zero at a pole that has no data.
      if (plane.parity == Parity::flipped) equations.leak(p * n + q, height * width);
    }
  }
  equations.solve(plane.values.span());
}

}  // namespace spin::detail::netcdf
