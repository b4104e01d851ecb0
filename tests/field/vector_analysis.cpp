#include <cmath>
#include <numeric>
#include <random>
#include <spin/spin.hpp>

#include "support/helpers.hpp"

using spin::Field;
using spin::Grid;
using spin::sample;
using spin::VectorField;

namespace {

VectorField flow_of(const Field<double>& potential, const Field<double>& stream) {
  return sample(potential.grid(), grad(potential) + perp(grad(stream)));
}

double total(const std::vector<double>& power) {
  return std::accumulate(power.begin(), power.end(), 0.0);
}

}  // namespace

TEST_CASE("evaluate gives a vector's east and north everywhere, the poles included") {
  // The gradient of x, and a turn about the x axis.
  const auto exact = [](double lambda, double theta) {
    const double east = -std::sin(lambda), north = -std::cos(theta) * std::cos(lambda);
    return std::array{east + 2 * north, north - 2 * east};
  };
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> angle(-10, 10);
  std::vector<double> lambdas, thetas;
  for (int i = 0; i < 40; ++i) {
    for (const double theta : {0.0, pi, 1e-300, 1e-9, pi - 1e-9, angle(engine)}) {
      lambdas.push_back(angle(engine));
      thetas.push_back(theta);
    }
  }
  for (const double scale : {1.0, 1e-280, 1e280}) {
    const auto vectors = evaluate(scale * sample_vector(Grid(16, 12), exact), lambdas, thetas);
    REQUIRE(vectors.size() == lambdas.size());
    for (std::size_t i = 0; i < vectors.size(); ++i) {
      const auto [east, north] = exact(lambdas[i], thetas[i]);
      CHECK(std::hypot(vectors[i][0] / scale - east, vectors[i][1] / scale - north) < 1e-13);
    }
  }

  const Grid grid(48);
  const auto flow = flow_of(random_field(grid, 0.3, 1), random_field(grid, 0.3, 2));
  const auto vectors = evaluate(flow, lambdas, thetas);
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const auto [east, north] = flow(lambdas[i], thetas[i]);
    CHECK(std::hypot(vectors[i][0] - east, vectors[i][1] - north) < 1e-13 * max_abs(flow));
  }
}

TEST_CASE("evaluate checks the points of a vector") {
  const std::vector<double> none, one{1}, bad{NAN};
  CHECK(evaluate(VectorField(), none, none).empty());
  CHECK_FAILS("1 longitudes and 0 colatitudes", evaluate(VectorField(), one, none));
  CHECK_FAILS("theta = nan for point 0", evaluate(VectorField(), one, bad));
}

TEST_CASE("each vector harmonic has the power l(l + 1) in its own degree") {
  const Grid grid(16, 18);
  for (int l = 1; l <= 6; ++l) {
    for (int m = -l; m <= l; ++m) {
      const auto gradient = sample(grid, grad(spherical_harmonic(grid, l, m)));
      for (const VectorField& field : {gradient, perp(gradient)}) {
        auto power = power_spectrum(field);
        CHECK(std::abs(std::exchange(power[l], 0) - l * (l + 1)) < 1e-12);
        CHECK(total(power) < 1e-26);
      }
    }
  }
}

TEST_CASE("a vector's spectrum follows from those of its potential and its stream function") {
  std::uint64_t seed = 0;
  for (const Grid& grid : {Grid(64), Grid(62, 90), Grid(96, 62)}) {
    const auto potential = random_field(grid, 2 * pi / 29, ++seed);
    const auto stream = random_field(grid, 2 * pi / 20, ++seed);
    const auto first = power_spectrum(potential), second = power_spectrum(stream);
    for (const double scale : {1.0, 1e-140, 1e140}) {
      const Warnings warnings;
      const auto flow = scale * flow_of(potential, stream);
      const auto power = power_spectrum(flow);
      const double all = std::pow(norm(flow), 2);
      REQUIRE(power.size() == first.size());
      CHECK(power[0] == 0);
      for (std::size_t l = 1; l < power.size(); ++l) {
        const double exact =
            scale * scale * static_cast<double>(l * (l + 1)) * (first[l] + second[l]);
        CHECK(std::abs(power[l] - exact) < 1e-13 * all);
      }
      CHECK(std::abs(total(power) / all - 1) < 1e-13);
      CHECK(warnings.messages.empty());
    }
  }
}

TEST_CASE("a vector's spectrum adds up to its norm with Nyquist modes too") {
  for (const Grid& grid : {Grid(16, 24), Grid(18, 24)}) {
    const int last = grid.n() / 2 - 1;
    for (int m = -last; m <= last; ++m) {
      const auto harmonic = spherical_harmonic(grid, last, m);
      const auto flow = flow_of(harmonic, 2 * harmonic);
      CHECK(std::abs(total(power_spectrum(flow)) / std::pow(norm(flow), 2) - 1) < 1e-13);
      const auto fine = spherical_harmonic(Grid(32), last, m);
      CHECK(max_abs(resample(flow, Grid(32)) - flow_of(fine, 2 * fine)) < 1e-12);
    }
  }
}

TEST_CASE("a vector's spectrum warns of power that it leaves out, and refuses to overflow") {
  const Warnings warnings;
  CHECK(total(power_spectrum(VectorField())) == 0);
  CHECK(warnings.messages.empty());
  const auto torn = sample_vector(
      Grid(16), [](double lambda, double) { return std::array{std::cos(5 * lambda), 0.0}; });
  CHECK(total(power_spectrum(torn)) < std::pow(norm(torn), 2));
  CHECK(contains(warnings.messages.back(), "above degree 12"));
  CHECK_FAILS("size 1e+200 would overflow", power_spectrum(1e200 * torn));
}
