// follow_branch.
#include "steady/shared.hpp"

namespace {

constexpr spin::GlobalUnknown<5> a("a");

std::vector<double> where_so(const auto& points, const auto& is) {
  std::vector<double> found;
  for (const auto& point : points) {
    if (is(point)) found.push_back(point.parameter);
  }
  return found;
}

std::vector<double> folds(const auto& points) {
  return where_so(points, [](const auto& point) { return point.is_fold; });
}

std::vector<double> bifurcations(const auto& points) {
  return where_so(points, [](const auto& point) { return point.is_bifurcation; });
}

void check_near(const std::vector<double>& found, const std::vector<double>& expected,
                double error) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) CHECK(std::abs(found[i] - expected[i]) < error);
}

auto pitchfork(double r) { return u_t = lap(u) + r * u - pow<3>(u); }

}  // namespace

TEST_CASE("a fold matches its reference, upright or tilted, and the stability changes there") {
  for (const double tilt : {0.0, 0.8}) {
    const auto axis = std::cos(tilt) * z + std::sin(tilt) * x;
    const auto make = [&](double r) { return u_t = lap(u) - u + r * (1 + axis / 2) * exp(u); };
    const auto points =
        follow_branch(make, constant(Grid(40), 0), {.from = 0, .to = 1, .max_points = 20});
    CHECK(points.size() == 20);
    check_near(folds(points), {0.351389933864}, 1e-9);
    CHECK(bifurcations(points).empty());
    bool is_past = false;
    for (const auto& point : points) {
      CHECK(point.unstable == (is_past ? 1 : 0));
      CHECK(max_abs(tendency(make(point.parameter), point.state)) < 1e-4);
      is_past = is_past || point.is_fold;
    }
  }
}

TEST_CASE("the energy balance shows both folds of its loop, where runs tip [slow]") {
  const auto make = [](double sun) {
    const auto absorbed = 0.54 + 0.16 * tanh((u + 10) / 8);
    return u_t = 0.6 * lap(u) + sun * (1.24 - 0.72 * z * z) * absorbed - (203 + 2.09 * u);
  };
  const Warnings warnings;
  const auto points = follow_branch(make, constant(Grid(64), -50), {.from = 280, .to = 480});
  CHECK(warnings.messages.empty());
  CHECK(points.back().parameter == 480);
  const std::vector<double> turns = folds(points);
  REQUIRE(turns.size() == 2);
  const auto ends_frozen = [&](double sun, const Field<double>& start) {
    return mean(solve(make(sun), start, {.t_end = 100, .dt = 0.05})) < -20;
  };
  CHECK(ends_frozen(turns[0] - 0.1, points.front().state));
  CHECK(!ends_frozen(turns[0] + 0.1, points.front().state));
  CHECK(!ends_frozen(turns[1] + 0.1, points.back().state));
  CHECK(ends_frozen(turns[1] - 0.1, points.back().state));
}

TEST_CASE("every degree's bifurcation is located, even if several lie in one step") {
  for (const double max_step : {0.05, 1.0}) {
    const auto points = follow_branch(pitchfork, constant(Grid(16), 0),
                                      {.from = 7, .to = -1, .max_step = max_step});
    check_near(bifurcations(points), {6, 2, 0}, 1e-6);
    CHECK(points.front().unstable == 9);
    CHECK(points.back().unstable == 0);
    CHECK(points.back().parameter == -1);
  }
}

TEST_CASE("a Hopf bifurcation is located, and so is the onset of a wave's instability") {
  const Grid grid(16);
  const auto brusselator = [](double b) {
    return System{u_t = lap(u) + 2 - (b + 1) * u + u * u * v, v_t = lap(v) + b * u - u * u * v};
  };
  const auto hopf = spin::follow_branch(brusselator, {constant(grid, 2), constant(grid, 2)},
                                        {.from = 4, .to = 6});
  check_near(bifurcations(hopf), {5}, 1e-6);
  CHECK(hopf.back().unstable == 2);

  const auto wave =
      follow_branch([](double r) { return u_t = 1i * (lap(u) + u * abs2(u) - r * u); },
                    constant(grid, 0.9), {.from = 0.8, .to = 1.3, .max_step = 0.2});
  check_near(bifurcations(wave), {1}, 1e-5);
  CHECK(wave.back().unstable == 3);
}

TEST_CASE("a step along a growth mode leads to the new branch") {
  const Warnings warnings;
  const auto flat = constant(Grid(64), 0);
  const auto mode = growth_modes(pitchfork(2), flat, 2)[1];
  const auto points = follow_branch(pitchfork, flat, 0.05 * mode.shape,
                                    {.from = 1, .to = 10, .max_step = 0.2, .start = 2});
  CHECK(points.front().is_bifurcation);
  CHECK(points.back().parameter == 10);
  CHECK(points.back().unstable == 1);  // the two of turning do not count
  CHECK(std::abs(maximum(points.back().state).value / std::sqrt(10) - front_at_the_pole) < 1e-8);
  CHECK(bifurcations(points).size() == 1);
  CHECK(warnings.messages.empty());
}

TEST_CASE("a branch keeps its total, and where it turns on meeting another there is no fold") {
  const auto make = [](double r) { return u_t = lap(pow<3>(u) - u - r * lap(u)); };
  const auto points =
      follow_branch(make, sample(Grid(32), 0.1 + 0.6 * z), {.from = 0.35, .to = 0.6});
  for (const auto& point : points) CHECK(std::abs(mean(point.state) - 0.1) < 1e-10);
  CHECK(folds(points).empty());
  check_near(bifurcations(points), {0.485}, 1e-6);  // 2r = 1 - 3·0.1²
  CHECK(points.back().parameter == 0.35);
}

TEST_CASE("a branch stays in its range, and a loop ends where it began") {
  const auto cubic = [](double r) {
    CHECK(std::abs(r) <= 1);
    return ddt(a) = r + a - a * a * a;
  };
  const double turn = 2 / std::sqrt(27.0);
  check_near(folds(spin::follow_branch(cubic, -1.5, {.from = -1, .to = 1})), {turn, -turn}, 1e-9);
  const auto loop = spin::follow_branch([](double r) { return ddt(a) = 1 - r * r - a * a; }, 1.0,
                                        {.from = -2, .to = 2, .start = 0});
  check_near(folds(loop), {1, -1}, 1e-9);
  CHECK(loop.back().state == loop.front().state);
}

TEST_CASE("follow_branch refuses bad options, and keeps what it found when it must stop") {
  const auto flat = constant(Grid(16), 0);
  CHECK_FAILS("range", follow_branch(pitchfork, flat, {.from = 1, .to = 1}));
  CHECK_FAILS("range", follow_branch(pitchfork, flat, {.from = 1}));
  CHECK_FAILS("outside", follow_branch(pitchfork, flat, {.from = 0, .to = 1, .start = 2}));
  CHECK_FAILS("along zero", follow_branch(pitchfork, flat, flat, {.from = 0, .to = 1}));

  const Warnings warnings;
  const auto crowded = follow_branch(pitchfork, flat, {.from = 1, .to = 3, .max_unstable = 2});
  CHECK(crowded.back().unstable == -1);
  const auto spike =
      follow_branch([](double r) { return u_t = lap(u) - u + r * (1 + z / 2) * exp(u); }, flat,
                    {.from = 0, .to = 1, .max_unstable = 0});
  CHECK(folds(spike).size() == 1);
  REQUIRE(warnings.messages.size() == 3);
  CHECK(contains(warnings.messages[0], "max_unstable"));
  CHECK(contains(warnings.messages[2], "far too coarse"));
}

TEST_CASE("a parameter may span decades, and a branch may start on a fold") {
  const Grid grid(16);
  const auto points = follow_branch([](double d) { return u_t = d * lap(u) + u - pow<3>(u); },
                                    constant(grid, 0), {.from = 1e6, .to = 0.1});
  check_near(bifurcations(points), {1.0 / 2, 1.0 / 6}, 1e-6);
  for (const auto& point : points) CHECK(point.unstable >= 1);

  const auto onwards = follow_branch([](double r) { return u_t = lap(u) - u + r * exp(u); },
                                     constant(grid, 1), {.from = std::exp(-1.0), .to = 0.3});
  CHECK(onwards.back().parameter == 0.3);
  const double end = mean(onwards.back().state);
  CHECK(std::abs(end - 0.3 * std::exp(end)) < 1e-9);
}

TEST_CASE("folds are folds, however slow an unknown is") {
  const Grid grid(16);
  const Warnings warnings;
  for (const double slow : {1e-2, 1e-8}) {
    const auto make = [&](double r) {
      return System{u_t = lap(u) + u - pow<3>(u) / 3 - v, v_t = slow * (lap(v) + u + r - 2 * v)};
    };
    const auto points = spin::follow_branch(make, {constant(grid, -1.8), constant(grid, 0.1)},
                                            {.from = 2, .to = -2});
    check_near(folds(points), {-std::sqrt(2.0) / 3, std::sqrt(2.0) / 3}, 1e-7);
  }
}
