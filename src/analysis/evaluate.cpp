#include <cmath>
#include <spin/analysis/points.hpp>

#include "analysis/interpolant.hpp"
#include "field/compass.hpp"
#include "support/message.hpp"
#include "support/threads.hpp"

namespace spin {
namespace {

using namespace detail;

void check_points(std::span<const double> lambdas, std::span<const double> thetas) {
  if (lambdas.size() != thetas.size()) {
    fail("evaluate was given ", lambdas.size(), " longitudes and ", thetas.size(),
         " colatitudes; give one of each for every point");
  }
  for (size_t i = 0; i < lambdas.size(); ++i) {
    if (std::isfinite(lambdas[i]) && std::isfinite(thetas[i])) continue;
    fail("evaluate was given lambda = ", lambdas[i], ", theta = ", thetas[i], " for point ", i,
         "; give finite angles");
  }
}

}  // namespace

template <Scalar T>
std::vector<T> evaluate(const Field<T>& f, std::span<const double> lambdas,
                        std::span<const double> thetas) {
  require_whole(f.grid(), "evaluate");
  check_points(lambdas, thetas);
  if (lambdas.empty()) return {};
  const Interpolant interpolant(*shared_values(f));
  std::vector<T> values(lambdas.size());
  parallel_for(thread_count(0, values.size()), values.size(), [&](size_t i, size_t) {
    const std::complex<double> value = interpolant({lambdas[i], thetas[i]});
    if constexpr (is_complex<T>) {
      values[i] = value;
    } else {
      values[i] = value.real();
    }
  });
  return values;
}

std::vector<std::array<double, 2>> evaluate(const VectorField& field,
                                            std::span<const double> lambdas,
                                            std::span<const double> thetas) {
  require_whole(field.grid(), "evaluate");
  const auto& xyz = cartesian_of(field);
  const std::vector<double> x = evaluate(xyz[0], lambdas, thetas),
                            y = evaluate(xyz[1], lambdas, thetas),
                            z = evaluate(xyz[2], lambdas, thetas);
  std::vector<std::array<double, 2>> vectors(x.size());
  for (size_t i = 0; i < vectors.size(); ++i)
    vectors[i] = east_and_north({x[i], y[i], z[i]}, lambdas[i], thetas[i]);
  return vectors;
}

template std::vector<double> evaluate(const Field<double>&, std::span<const double>,
                                      std::span<const double>);
template std::vector<std::complex<double>> evaluate(const Field<std::complex<double>>&,
                                                    std::span<const double>,
                                                    std::span<const double>);

}  // namespace spin
