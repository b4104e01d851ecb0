#include "spectral/elimination.hpp"

#include <doctest/doctest.h>

#include <random>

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

    r = matrix(n + 5, 3).lazyProduct(matrix(3, n));
    triangularise(r, turn, ColumnOrder::largest_first);
    CHECK(r.bottomRows(n + 2).norm() < 1e-14 * r.norm());
  }
}
