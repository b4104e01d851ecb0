// Laplace's equation over the gaps of a frame, by finite volumes. Its solution stays within the
// values round each gap.
#include <Eigen/SparseCholesky>
#include <cmath>

#include "field/compass.hpp"
#include "io/netcdf/plane.hpp"

namespace spin::detail::netcdf {
namespace {

using Eigen::Index;

class Equations {
 public:
  Equations(std::span<const double> values, const std::string& what) : values_(values) {
    const auto count = std::ranges::count_if(values, [](double x) { return std::isnan(x); });
    if (static_cast<size_t>(count) == values.size())
      fail(what, " has no point with both components; choose another frame");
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

void fill(std::span<double> values, const Source& source) {
  Equations equations(values, source.what);
  if (equations.is_empty()) return;
  const std::vector<double>& thetas = source.latitudes.thetas;
  const size_t n = source.longitudes.count, rows = thetas.size();
  std::vector<double> lambdas(n);
  for (size_t q = 0; q < n; ++q) lambdas[q] = source.longitudes.lambda(q);
  const std::vector<double> steps = gaps_between(lambdas);
  for (size_t p = 0; p < rows; ++p) {
    const double north = p > 0 ? (thetas[p - 1] + thetas[p]) / 2 : 0,
                 south = p + 1 < rows ? (thetas[p] + thetas[p + 1]) / 2 : pi,
                 height = (south - north) / std::sin((north + south) / 2);
    const bool is_pole = thetas[p] == 0 || thetas[p] == pi;  // whose row is one point
    for (size_t q = 0; q < n; ++q) {
      const double width = (steps[q] + steps[(q + n - 1) % n]) / 2;
      equations.join(p * n + q, p * n + (q + 1) % n, (is_pole ? 1e6 : 1) * height / steps[q]);
      if (p + 1 < rows)
        equations.join(p * n + q, (p + 1) * n + q,
                       width * std::sin(south) / (thetas[p + 1] - thetas[p]));
    }
  }
  equations.solve(values);
}

bool has_same_points(const Source& a, const Source& b) {
  bool same = a.latitudes.thetas == b.latitudes.thetas && a.longitudes.count == b.longitudes.count;
  for (size_t q = 0; same && q < a.longitudes.count; ++q)
    same = a.longitudes.lambda(q) == b.longitudes.lambda(q);
  return same;
}

// Away from the poles, a component is as smooth as a scalar.
void fill_alone(Plane& component) {
  const std::span<const double> all = component.values.span();
  const size_t n = component.source.longitudes.count;
  const auto is_gap = [](double x) { return std::isnan(x); };
  if (std::ranges::any_of(all.first(n), is_gap) || std::ranges::any_of(all.last(n), is_gap)) {
    fail(component.source.what,
         " has a gap at a pole, which can be filled only from both components ",
         "at the same points; put them on one grid");
  }
  fill_gaps(component);
}

}  // namespace

void fill_gaps(Plane& plane) { fill(plane.values.span(), plane.source); }

// It is the Cartesian components that are smooth at a pole.
void fill_gaps(Plane& east, Plane& north) {
  const Source& source = east.source;
  if (!has_same_points(source, north.source)) {
    fill_alone(east);
    return fill_alone(north);
  }
  const std::span<double> e = east.values.span(), n = north.values.span();
  const size_t columns = source.longitudes.count;
  const auto frame_at = [&](size_t at) {
    const double lambda = source.longitudes.lambda(at % columns),
                 theta = source.latitudes.thetas[at / columns];
    return Compass(std::cos(lambda), std::sin(lambda), std::cos(theta), std::sin(theta));
  };
  std::array<Buffer, 3> xyz{Buffer(e.size()), Buffer(e.size()), Buffer(e.size())};
  for (size_t at = 0; at < e.size(); ++at) {
    const Compass frame = frame_at(at);
    for (size_t i = 0; i < 3; ++i)
      xyz[i].data()[at] = e[at] * frame.east[i] + n[at] * frame.north[i];
  }
  for (Buffer& part : xyz) fill(part.span(), source);
  for (size_t at = 0; at < e.size(); ++at) {
    const Xyz vector{xyz[0].data()[at], xyz[1].data()[at], xyz[2].data()[at]};
    if (std::isnan(e[at])) e[at] = along(frame_at(at).east, vector);
    if (std::isnan(n[at])) n[at] = along(frame_at(at).north, vector);
  }
}

}  // namespace spin::detail::netcdf
