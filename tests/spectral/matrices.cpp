// The paper's matrices, and the fast path held to them. Eigen compiles slowly, so they share a
// file.
#include <Eigen/Eigenvalues>
#include <random>
#include <spin/matrices.hpp>
#include <spin/support/pack.hpp>

#include "field/values.hpp"
#include "spectral/laplacian.hpp"
#include "spectral/operators.hpp"
#include "support/cpu.hpp"
#include "support/helpers.hpp"

using namespace spin::matrices;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXcd;
using Eigen::VectorXd;
using spin::Field;
using spin::Grid;
using spin::detail::Spectrum;
using spin::detail::Task;
using Sparse = Eigen::SparseMatrix<Z>;

namespace {

// The block on the modes with c(-j) = (-1)^k c(j).
MatrixXd symmetric_block(int m, int k) {
  const MatrixXd block = laplacian(m, k);
  const int first = k % 2, size = m / 2 + 1 - 2 * first;
  MatrixXd folded(size, size);
  for (int j = first; j < first + size; ++j) {
    VectorXd column = block.col((m / 2 + j) % m);
    if (j % (m / 2) != 0) column += (k % 2 == 0 ? 1 : -1) * block.col(m / 2 - j);
    for (int i = first; i < first + size; ++i) {
      folded(i - first, j - first) = column((m / 2 + i) % m);
    }
  }
  return folded;
}

VectorXcd eigenvalues(const MatrixXd& matrix) {
  return Eigen::EigenSolver<MatrixXd>(matrix, false).eigenvalues();
}

// Every mode of the grid, both Nyquist modes included, has a coefficient of order 1.
Field<Z> noise(const Grid& grid) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<Z> coefficients;
  for (int j = 0; j < grid.rows(); ++j) {
    for (int k = -grid.n() / 2; k < grid.n() / 2; ++k) {
      const Z value{uniform(random), uniform(random)};
      coefficients.push_back(spin::detail::has_mode(j, std::abs(k), grid.m()) ? value : 0);
    }
  }
  return Field<Z>::from_coefficients(grid, coefficients);
}

Field<double> real_part(const Field<Z>& f) {
  return spin::detail::map_values("the real part", [](Z value) { return value.real(); }, f);
}

// The paper's vector of m coefficients for wavenumber k.
VectorXcd unfolded(const Field<Z>& f, int k) {
  const int n = f.grid().n(), m = f.grid().m();
  VectorXcd all(m);
  for (int j = -m / 2; j < m / 2; ++j) {
    const double sign = j < 0 && k % 2 != 0 ? -1 : 1;
    all(j + m / 2) = sign * f.coefficients()[std::abs(j) * n + k + n / 2];
  }
  return all;
}

VectorXcd solved(const Sparse& matrix, const VectorXcd& right) {
  const Eigen::SparseLU<Sparse> factors(matrix);
  REQUIRE(factors.info() == Eigen::Success);
  return factors.solve(right);
}

struct Block {
  int k;
  Sparse t, tl;
};

using Fast = spin::detail::FunctionRef<void(Spectrum&)>;
using Paper = spin::detail::FunctionRef<VectorXcd(const Block&, const VectorXcd&)>;

struct VectorWidth {
  explicit VectorWidth(std::size_t width) { spin::detail::set_vector_width(width); }
  VectorWidth(const VectorWidth&) = delete;
  ~VectorWidth() { spin::detail::set_vector_width(previous); }

  std::size_t previous = spin::detail::vector_width();
};

template <class T>
void compare(const Field<T>& f, Fast fast, Paper paper) {
  const int n = f.grid().n(), m = f.grid().m();
  const Field<Z>& given = f;
  std::vector<VectorXcd> expected;
  for (int k = -n / 2; k < n / 2; ++k) {
    const Block block{k, times_sin2(m).cast<Z>(), sin2_laplacian(m, k).cast<Z>()};
    expected.push_back(paper(block, unfolded(given, k)));
  }
  double largest = 0;
  for (const VectorXcd& column : expected) largest = std::max(largest, column.norm());

  for (std::size_t width = 2; width <= spin::detail::widest_vector(); width *= 2) {
    const VectorWidth chosen(width);
    Spectrum spectrum(*spin::detail::shared_values(f));
    fast(spectrum);
    const Field<Z> result = Field<T>(spectrum.to_values("the result"));
    double error = 0;
    for (int k = -n / 2; k < n / 2; ++k) {
      error = std::max(error, (unfolded(result, k) - expected[k + n / 2]).norm());
    }
    INFO("n = ", n, ", m = ", m, ", parts = ", spectrum.parts, ", width = ", width);
    CHECK(error < 1e-12 * largest);
  }
}

VectorXcd means_of_modes(Eigen::Index m) {
  VectorXcd means(m);
  for (Eigen::Index j = -m / 2; j < m / 2; ++j)
    means(j + m / 2) = j % 2 == 0 ? 1 / static_cast<double>(1 - j * j) : 0;
  return means;
}

// Both residues of m modulo 4, odd and even n/2, and full and partial last panels.
void compare_on_all_grids(Fast fast, Paper paper, bool real_too = true) {
  for (const Grid& grid : {Grid(8), Grid(10), Grid(16, 22), Grid(30, 12), Grid(34, 40)}) {
    const Field<Z> f = noise(grid);
    compare(f, fast, paper);
    if (real_too) compare(real_part(f), fast, paper);
  }
}

}  // namespace

TEST_CASE("the paper's 6 by 6 example multiplies cos by sin squared") {
  MatrixXd eighths(6, 6);
  eighths << 4, 0, -2, 0, -2, 0,  //
      0, 4, 0, -2, 0, 0,          //
      -1, 0, 4, 0, -2, 0,         //
      0, -2, 0, 4, 0, -2,         //
      -1, 0, -2, 0, 4, 0,         //
      0, 0, 0, -2, 0, 4;
  CHECK((MatrixXd(times_sin2(6)) == eighths / 8));
  VectorXd c(6), d(6);
  c << 0, 0, 0.5, 0, 0.5, 0;
  d << -0.25, 0, 0.125, 0, 0.125, 0;
  CHECK((VectorXd(times_sin2(6) * c) == d));
}

TEST_CASE("the other matrices treat the Nyquist mode as the paper does") {
  MatrixXd eighths(6, 6);
  eighths << 0, 0, 2, 0, -2, 0,  //
      0, 0, 0, 2, 0, 0,          //
      -1, 0, 0, 0, 2, 0,         //
      0, -2, 0, 0, 0, 2,         //
      1, 0, -2, 0, 0, 0,         //
      0, 0, 0, -2, 0, 0;
  CHECK((MatrixXcd(times_cos_sin(6)) == Z(0, 0.125) * eighths));
  VectorXd first(6), second(6);
  first << 0, -2, -1, 0, 1, 2;
  second << -9, -4, -1, 0, -1, -4;
  CHECK((MatrixXcd(derivative(6)) == Z(0, 1) * MatrixXd(first.asDiagonal())));
  CHECK((MatrixXd(second_derivative(6)) == MatrixXd(second.asDiagonal())));
  CHECK((times_sin2(18) * laplacian(18, 3) - MatrixXd(sin2_laplacian(18, -3))).norm() < 1e-12);
}

TEST_CASE("matrices refuse odd, tiny and huge sizes") {
  CHECK_FAILS("m = 7; use an even number from 6", derivative(7));
  CHECK_FAILS("m = 4", times_sin2(4));
  CHECK_FAILS("m = -6", sin2_laplacian(-6, 0));
  CHECK_FAILS("to 1048576", times_cos_sin(1LL << 40));
  CHECK_FAILS("to 8192, or the sparse sin2_laplacian", laplacian(100000, 1));
}

TEST_CASE("the Laplacian's eigenvalues are real and non-positive") {
  for (const int m : {6, 8, 30, 32}) {
    for (int k = 0; k <= m / 2; ++k) {
      const VectorXcd all = eigenvalues(laplacian(m, k));
      INFO("m = ", m, ", k = ", k);
      CHECK(all.imag().cwiseAbs().maxCoeff() < 1e-9);
      CHECK(all.real().maxCoeff() < 1e-9);
    }
  }
}

TEST_CASE("the Laplacian has the eigenvalue -l(l+1) for each harmonic that fits") {
  for (const int m : {30, 32}) {
    for (const int k : {0, 1, 2, 7}) {
      const VectorXd all = eigenvalues(symmetric_block(m, k)).real();
      for (int l = k; l < m / 2 - 2; ++l) {
        INFO("m = ", m, ", k = ", k, ", l = ", l);
        CHECK((all.array() + l * (l + 1)).abs().minCoeff() < 1e-9);
      }
    }
  }
}

TEST_CASE("the largest eigenvalue is 0.026 to 0.029 times the square of nm") {
  for (const int m : {64, 128, 256}) {
    const double largest = -eigenvalues(symmetric_block(m, m / 2)).real().minCoeff();
    CAPTURE(m);
    CHECK(largest / std::pow(m, 4) > 0.0255);
    CHECK(largest / std::pow(m, 4) < 0.0295);
  }
}

TEST_CASE("the shifted solve agrees with the paper's matrices") {
  const std::pair<Z, Z> shifts[] = {
      {25, -0.12}, {1, 0}, {1, Z(0, -0.25)}, {Z(-3, 2), 0.1}, {Z(2, 1), Z(-0.3, 0.4)}};
  for (const auto& shift : shifts) {
    const Z z = shift.first, w = shift.second;
    INFO("z = ", z, ", w = ", w);
    compare_on_all_grids(
        [&](Spectrum& spectrum) {
          const spin::detail::ShiftedSolve factors(spectrum.transform, z, w);
          spectrum.transform.for_panels([&](Task task) {
            double* modes = spectrum.modes.panel(task.panel);
            factors.solve(task.panel, modes, modes, spectrum.parts);
          });
        },
        [&](const Block& block, const VectorXcd& c) {
          return solved(z * block.t + w * block.tl, block.t * c);
        },
        z.imag() == 0 && w.imag() == 0);
  }
}

// The paper's Laplacian gives the Nyquist mode a mean, and spin's does not.
TEST_CASE("the fast Laplacian agrees with the paper's matrices, less the mean") {
  compare_on_all_grids(
      [](Spectrum& spectrum) {
        const spin::detail::Laplacian fast(spectrum.transform);
        spectrum.for_each([&](Task task, std::size_t part, double* modes) {
          double* copy = spectrum.mixed.panel(task.panel, part);
          std::copy_n(modes, spectrum.layout().panel_size, copy);
          fast.apply(task.panel, copy, modes);
        });
      },
      [](const Block& block, const VectorXcd& c) {
        VectorXcd result = solved(block.t, block.tl * c);
        if (block.k == 0) result(c.size() / 2) -= means_of_modes(c.size()).dot(result);
        return result;
      });
}

TEST_CASE("the fast inverse Laplacian agrees with the paper's Poisson solver") {
  compare_on_all_grids(
      [](Spectrum& spectrum) {
        const spin::detail::InverseLaplacian fast(spectrum.transform);
        spectrum.for_each(
            [&](Task task, std::size_t, double* modes) { fast.apply(task.panel, modes, modes); });
      },
      [](const Block& block, VectorXcd c) {
        if (block.k != 0) return solved(block.tl, block.t * c);
        // The data lose their mean, and the equation of j = 0 becomes that of zero mean.
        const int middle = static_cast<int>(c.size()) / 2;
        const VectorXcd means = means_of_modes(c.size());
        c(middle) -= means.dot(c);
        MatrixXcd matrix(block.tl);
        VectorXcd right = block.t * c;
        matrix.row(middle) = means.transpose();
        right(middle) = 0;
        return solved(matrix.sparseView(), right);
      });
}
