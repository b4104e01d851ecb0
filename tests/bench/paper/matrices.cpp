// The blocks of the Laplacian: the paper's, on j = -m/2..m/2-1, and spin's, folded onto j ≥ 0.
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <limits>
#include <spin/matrices.hpp>
#include <vector>

#include "csv.hpp"
#include "experiments.hpp"
#include "spectral/eigenbasis.hpp"
#include "spectral/laplacian.hpp"

namespace paper {
namespace {

using namespace spin::detail;
using Eigen::Index;
using Eigen::MatrixXd;

// Over the diagonal blocks of L = V Λ V⁻¹, where the columns of V have unit length.
class Extremes {
 public:
  void add_eigenvalue(double size) { eigenvalue_ = std::max(eigenvalue_, size); }

  void add_vectors(const MatrixXd& v) {
    const MatrixXd unit = v.colwise().normalized(), gram = unit.transpose() * unit;
    const Eigen::SelfAdjointEigenSolver<MatrixXd> squares(gram, Eigen::EigenvaluesOnly);
    least_ = std::min(least_, squares.eigenvalues().minCoeff());
    most_ = std::max(most_, squares.eigenvalues().maxCoeff());
  }

  [[nodiscard]] double largest_eigenvalue() const { return eigenvalue_; }
  [[nodiscard]] double condition() const { return std::sqrt(most_ / least_); }

 private:
  double eigenvalue_ = 0;
  double least_ = std::numeric_limits<double>::infinity(), most_ = 0;  // singular values, squared
};

// Blocks k and -k are equal.
Extremes unfolded_extremes(int m) {
  Extremes extremes;
  for (int k = 0; k <= m / 2; ++k) {
    const Eigen::EigenSolver<MatrixXd> solver(spin::matrices::laplacian(m, k));
    if (solver.info() != Eigen::Success) throw std::runtime_error("a block has no eigenbasis");
    extremes.add_eigenvalue(solver.eigenvalues().cwiseAbs().maxCoeff());
    extremes.add_vectors(solver.pseudoEigenvectors());
  }
  return extremes;
}

// The even j, and then the odd.
std::vector<size_t> folded_modes(size_t k, size_t m) {
  std::vector<size_t> modes;
  for (size_t parity = 0; parity < 2; ++parity) {
    for (size_t j = parity; j <= m / 2; j += 2) {
      if (has_mode(j, k, m)) modes.push_back(j);
    }
  }
  return modes;
}

// Of the basis that ETDRK4-EIG steps in. Column j of V is the image of unit vector j.
Extremes folded_extremes(size_t m) {
  const Layout layout(m, m, single_rank());
  const Transform transform(layout, 1);
  const Eigenbasis basis(transform);
  Buffer unit(layout.panel_size), image(layout.panel_size);
  Extremes extremes;
  for (size_t k = 0; k <= m / 2; ++k) {
    const std::vector<size_t> modes = folded_modes(k, m);
    const auto size = static_cast<Index>(modes.size());
    const auto mode = [&](Index i) { return modes[static_cast<size_t>(i)]; };
    const auto place = [&](Index i) { return mode(i) * row_size + k % lanes; };
    MatrixXd v(size, size);
    for (Index column = 0; column < size; ++column) {
      std::fill_n(unit.data(), layout.panel_size, 0.0);
      unit.data()[place(column)] = 1;
      basis.leave(k / lanes, unit.data(), image.data());
      for (Index row = 0; row < size; ++row) v(row, column) = image.data()[place(row)];
      extremes.add_eigenvalue(-basis.eigenvalue(mode(column), k));
    }
    extremes.add_vectors(v);
  }
  return extremes;
}

// zT + wTL
MatrixXd folded_block(size_t m, size_t k, double z, double w) {
  const std::vector<size_t> modes = folded_modes(k, m);
  const auto size = static_cast<Index>(modes.size());
  MatrixXd block = MatrixXd::Zero(size, size);
  for (Index i = 0; i < size; ++i) {
    const auto [t, tl] = folded_row(modes[static_cast<size_t>(i)], k, m);
    if (i > 0) block(i, i - 1) = z * t.lower + w * tl.lower;
    block(i, i) = z * t.diagonal + w * tl.diagonal;
    if (i + 1 < size) block(i, i + 1) = z * t.upper + w * tl.upper;
  }
  return block;
}

// The entries that are not zero of a block, and of its factors without pivoting.
void write_patterns(Csv& csv, const char* form, const MatrixXd& block) {
  const Index size = block.rows();
  MatrixXd lower = MatrixXd::Identity(size, size), upper = block;
  for (Index pivot = 0; pivot < size; ++pivot) {
    for (Index row = pivot + 1; row < size; ++row) {
      lower(row, pivot) = upper(row, pivot) / upper(pivot, pivot);
      upper.row(row) -= lower(row, pivot) * upper.row(pivot);
      upper(row, pivot) = 0;
    }
  }
  const auto write = [&](const char* name, const MatrixXd& a) {
    for (Index row = 0; row < size; ++row) {
      for (Index column = 0; column < size; ++column) {
        if (a(row, column) != 0) csv.row(form, name, row, column, a(row, column));
      }
    }
  };
  write("block", block);
  write("L", lower);
  write("U", upper);
}

}  // namespace

void spectrum(const Folder& folder) {
  Csv csv(folder / "spectrum.csv", "form,m,largest_eigenvalue,condition");
  for (const int m : {16, 24, 32, 48, 64, 96, 128, 192, 256}) {
    const Extremes unfolded = unfolded_extremes(m);
    csv.row("unfolded", m, unfolded.largest_eigenvalue(), unfolded.condition());
    const Extremes folded = folded_extremes(static_cast<size_t>(m));
    csv.row("folded", m, folded.largest_eigenvalue(), folded.condition());
  }
}

// IMEX-BDF4's matrix for u_t = Δu, with a step of 0.1.
void sparsity(const Folder& folder) {
  constexpr int m = 16, k = 2;
  constexpr double z = 25, w = -12 * 0.1;
  Csv csv(folder / "sparsity.csv", "form,matrix,row,column,value");
  write_patterns(csv, "unfolded",
                 z * MatrixXd(spin::matrices::times_sin2(m)) +
                     w * MatrixXd(spin::matrices::sin2_laplacian(m, k)));
  write_patterns(csv, "folded", folded_block(m, k, z, w));
}

}  // namespace paper
