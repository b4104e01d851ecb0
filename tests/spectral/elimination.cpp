#include "spectral/elimination.hpp"

#include <doctest/doctest.h>

#include <random>
#include <span>

#include "linear/real_schur.hpp"

using namespace spin::detail;

TEST_CASE_TEMPLATE("elimination and reflections keep their identities", T, double,
                   std::complex<double>) {
  std::mt19937 random(3);
  std::normal_distribution<double> normal;
  const auto matrix = [&](Index rows, Index columns) {
    Dense<T> a(rows, columns);
    for (double& entry :
         std::span(reinterpret_cast<double*>(a.data()), a.size() * sizeof(T) / sizeof(double)))
      entry = random() % 4 == 0 ? 0 : normal(random);
    return a;
  };
  for (Index n = 4; n < 30; ++n) {
    const Dense<T> a = matrix(n, n), b = matrix(n, 3), x = left_divide(a, b);
    CHECK((a.lazyProduct(x) - b).norm() < 1e-14 * a.norm() * x.norm());

    const Dense<T> tall = matrix(n + 5, n), identity = Dense<T>::Identity(n + 5, n + 5);
    Dense<T> r = tall, turn = identity;
    triangularise(r, turn);
    CHECK(r.isUpperTriangular(0));
    CHECK((turn.lazyProduct(tall) - r).norm() < 1e-14 * tall.norm());
    CHECK((turn.lazyProduct(turn.adjoint()) - identity).norm() < 1e-13);

    Dense<T> h = a;
    const Dense<T> q = to_hessenberg(h);
    CHECK(h.bottomRows(n - 1).isUpperTriangular(0));
    CHECK((a.lazyProduct(q) - q.lazyProduct(h)).norm() < 1e-14 * a.norm());

    Dense<T> u = a.template triangularView<Eigen::Upper>();
    u(2, 2) = u(0, 0);
    const Dense<T> vectors = triangular_eigenvectors(u);
    CHECK((u.lazyProduct(vectors) - vectors * u.diagonal().asDiagonal()).norm() < 1e-14 * u.norm());
    CHECK(vectors.squaredNorm() == doctest::Approx(n));

    r = matrix(n + 5, 3).lazyProduct(matrix(3, n));
    triangularise(r, turn, ColumnOrder::largest_first);
    CHECK(r.bottomRows(n + 2).norm() < 1e-14 * r.norm());
  }
}

TEST_CASE("a real Schur form has each eigenvalue, and how far its vector reaches") {
  // Turned, it is block diagonal: 1 ± 2i, whose vectors are (1, ±2i)/√5, and then 3.
  MatrixXd a(3, 3), turn(3, 3);
  a << 1, 1, 0, -4, 1, 0, 0, 0, 3;
  turn << 2, -1, 2, 2, 2, -1, -1, 2, 2;
  turn /= 3;
  const RealSchur form(turn.lazyProduct(a).eval().lazyProduct(turn.transpose()),
                       turn.col(1).transpose());
  REQUIRE(form.blocks.size() == 2);
  for (const RealSchur::Block& block : form.blocks) {
    CHECK(std::abs(block.value - (block.size == 2 ? std::complex(1.0, 2.0) : 3)) < 1e-14);
    CHECK(std::abs(block.reach - (block.size == 2 ? 2 / std::sqrt(5) : 0)) < 1e-14);
  }
}
