#include "linear/gmres.hpp"

#include <cmath>

namespace spin::detail {
namespace {

// The small least-squares problem, kept triangular by plane rotations.
class LeastSquares {
 public:
  explicit LeastSquares(double beta) : right_{beta} {}

  // Returns the residual.
  double add(std::vector<double> column) {
    const size_t j = columns_.size();
    for (size_t i = 0; i < j; ++i) turn(turns_[i], column[i], column[i + 1]);
    const double size = std::hypot(column[j], column[j + 1]);
    turns_.push_back({column[j] / size, column[j + 1] / size});
    column[j] = size;
    columns_.push_back(std::move(column));
    right_.push_back(0);
    turn(turns_[j], right_[j], right_[j + 1]);
    return std::abs(right_.back());
  }

  [[nodiscard]] std::vector<double> solution() const {
    std::vector<double> y(right_.begin(), right_.end() - 1);
    for (size_t j = y.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

  // In the basis.
  [[nodiscard]] std::vector<double> residual() const {
    std::vector<double> r(right_.size());
    r.back() = right_.back();
    for (size_t i = turns_.size(); i-- > 0;) turn({turns_[i].c, -turns_[i].s}, r[i], r[i + 1]);
    return r;
  }

 private:
  struct Turn {
    double c, s;
  };

  static void turn(Turn by, double& a, double& b) {
    const double first = by.c * a + by.s * b;
    b = by.c * b - by.s * a;
    a = first;
  }

  std::vector<std::vector<double>> columns_;
  std::vector<Turn> turns_;
  std::vector<double> right_;
};

}  // namespace

// Returns false, with r and x as they were, if the units have changed.
bool Gmres::run_cycle(Operator apply, KrylovVector& r, KrylovVector& x, Progress& progress) {
  basis_.add(1 / progress.residual, r, 0, basis_[0]);
  LeastSquares problem(progress.residual);
  for (size_t j = 0; j < cycle && !progress.is_done(); ++j) {
    ++progress.iterations;
    ++dynamics_.effort.iterations;
    apply(basis_[j], basis_[j + 1]);
    std::vector<double> column = basis_.extend(j + 1);
    if (column.empty()) return false;
    for (const double entry : column) progress.gain = std::max(progress.gain, std::abs(entry));
    column[j] += 1;
    progress.residual = problem.add(std::move(column));
    if (std::isnan(progress.residual)) throw NoConvergence{};
  }
  basis_.add_up(problem.solution(), 1, x);
  basis_.add_up(problem.residual(), 0, r);
  return true;
}

size_t Gmres::solve(Operator apply, KrylovVector& b, KrylovVector& x, size_t limit) {
  ++dynamics_.effort.solves;
  const double whole = basis_.norm(b);
  if (!std::isfinite(whole)) throw NotFinite{};
  basis_.add(0, b, 0, x);
  for (size_t i = 0; i < known_; ++i) {
    const double share = basis_.dot(pairs_[i].b, b);
    basis_.add(-share, pairs_[i].b, 1, b);
    basis_.add(share, pairs_[i].x, 1, x);
  }

  if (pairs_.size() == known_)
    pairs_.push_back({{dynamics_.make_state()}, {dynamics_.make_state()}});
  Pair& found = pairs_[known_];
  basis_.add(1, b, 0, found.b);
  basis_.add(0, b, 0, found.x);
  Progress progress{known_ > 0 ? basis_.norm(b) : whole, 1e-14 * whole};
  double first = progress.residual;
  while (!progress.is_done()) {
    const double before = progress.residual;
    if (progress.iterations >= limit) throw NoConvergence{};
    if (!run_cycle(apply, b, found.x, progress)) {
      progress.residual = basis_.norm(b);
      first = 0;
    } else if (!progress.is_done() && progress.residual > 0.7 * before) {
      throw NoConvergence{};
    }
  }
  basis_.add(1, found.x, 1, x);
  if (first == 0) known_ = 0;
  if (first > 10 * std::max(progress.residual, 1.0) && known_ < remembered) {
    basis_.add(-1, b, 1, found.b);
    const double scale = 1 / basis_.norm(found.b);
    for (KrylovVector* part : {&found.x, &found.b}) basis_.add(scale, *part, 0, *part);
    ++known_;
  }
  return progress.iterations;
}

}  // namespace spin::detail
