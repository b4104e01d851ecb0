// `when` and `set_state`.
#include "support/problems.hpp"

using spin::when;

namespace {

const Options every_way[] = {
    {.dt = 0.01},
    {.dt = 0.01, .scheme = Scheme::lirk4},
    {.dt = 0.01, .scheme = Scheme::etdrk4_cf},
    {.dt = 0.01, .scheme = Scheme::etdrk4_eig},
    {.tolerance = 1e-9},
};

// At the pole, u = cos 2t.
auto oscillator() { return System{u_t = 0.01 * lap(u) + 0.02 * u + v, v_t = -4 * u}; }
std::array<Field<double>, 2> at_rest() { return {sample(Grid(8), z), Field<double>(Grid(8))}; }
const auto at_pole = [](double, const auto& state) { return state[0](0, 0); };

}  // namespace

TEST_CASE(
    "each change of sign is located to the accuracy of the run, and fixed steps are unmoved") {
  for (Options options : every_way) {
    options.t_end = 6;
    std::vector<double> times;
    const auto end = solve(oscillator(), at_rest(), options,
                           when(at_pole,
                                [&](double time, const auto& state) {
                                  times.push_back(time);
                                  CHECK(std::abs(at_pole(time, state)) < 1e-10);
                                }),
                           spin::every(0.0777, [](double, const auto&) {}));
    REQUIRE(times.size() == 4);
    for (std::size_t i = 0; i < 4; ++i) CHECK(std::abs(times[i] - (2 * i + 1) * pi / 4) < 1e-6);
    if (options.dt > 0) CHECK(same_bits(end, solve(oscillator(), at_rest(), options)));
  }
}

TEST_CASE("an event can end a run, which then goes on without meeting it again") {
  for (const Options& options : every_way) {
    Solver solver(oscillator(), at_rest(), options);
    const auto stop = when(at_pole, [](double, const auto&) { return false; });
    for (const double time : {pi / 4, 3 * pi / 4}) {
      CHECK_FALSE(solver.advance_to(3, stop));
      CHECK(std::abs(solver.time() - time) < 1e-6);
    }
    CHECK(solver.advance_to(3, stop));
  }
}

TEST_CASE("events within one step, at one time and on a step all come in order") {
  for (Options options : every_way) {
    options.t_end = 1;
    std::string order;
    const auto at = [&](double moment, char name) {
      return when([=](double time, const auto&) { return time - moment; },
                  [&order, moment, name](double time, const auto&) {
                    order += name;
                    CHECK(std::abs(time - moment) < 1e-13);
                  });
    };
    const auto falls = when(
        [](double time, const auto&) { return std::max(0.7777 - time, 0.0); },
        [&](double time, const auto&) { order += std::abs(time - 0.7777) < 1e-9 ? 'f' : '?'; });
    solve(oscillator(), at_rest(), options, at(0.5077, 'c'), at(0.5033, 'b'), at(0.5, 'a'),
          at(0.5077, 'c'), at(0, '0'), at(1, 'z'), falls);
    CHECK(order == "abccfz");
  }
}

TEST_CASE("a callback can set the state: a ball bounces") {
  for (const Options& options : every_way) {
    const Grid grid(8);
    Solver solver(System{u_t = lap(u) + v, v_t = -2}, {Field<double>(grid, 1), Field<double>(grid)},
                  options);
    std::vector<double> times;
    solver.advance_to(2.7, when(at_pole, [&](double time, const auto& state) {
                        times.push_back(time);
                        solver.set_state({state[0], -0.5 * state[1]});
                      }));
    REQUIRE(times.size() == 3);
    CHECK(std::abs(times[1] - 2) < 1e-8);
    CHECK(std::abs(times[2] - 2.5) < 1e-8);
  }
}

TEST_CASE("set_state goes on at full order, on a step or between two") {
  const auto start = sample(Grid(8), z), other = sample(Grid(8), x * y);
  for (const Scheme scheme : all_schemes) {
    for (const double time : {0.5, 0.5037}) {
      const auto error = [&](double dt) {
        Solver solver(u_t = 0.5 * lap(u) + u, start, {.dt = dt, .scheme = scheme});
        solver.advance_to(time);
        solver.set_state(other);
        CHECK(solver.time() == time);
        CHECK(distance(solver.state(), other) < 1e-15);
        solver.advance_to(1.5);
        return distance(solver.state(), std::exp(-2 * (1.5 - time)) * other);
      };
      CHECK(std::log2(error(0.02) / error(0.005)) / 2 > 3.7);
    }
  }
}

TEST_CASE("a new state brings its own scale, and may be real in a complex problem") {
  const auto start = sample(Grid(8), z);
  Solver solver(u_t = 1i * lap(u), start, {.tolerance = 1e-8});
  solver.advance_to(1);
  solver.set_state(1e-40 * start);
  solver.advance_to(3);
  CHECK(distance(1e40 * solver.state(), std::exp(-4i) * start) < 1e-7);
  CHECK_FAILS("Grid(8) and Grid(16)", solver.set_state(Field<Z>(Grid(16))));
  CHECK(distance(1e40 * solver.state(), std::exp(-4i) * start) < 1e-7);
}

TEST_CASE("a g that is not finite is an error") {
  CHECK_FAILS("is nan at t = ",
              solve(oscillator(), at_rest(), {.t_end = 1, .dt = 0.01},
                    when([](double time, const auto&) { return std::sqrt(0.505 - time); },
                         [](double, const auto&) {})));
}

TEST_CASE("set_state hides neither an event nor a step that is too large") {
  const Field<double> zero(Grid(8));
  Solver rising(u_t = lap(u) + 1, zero, {.dt = 0.1});
  int events = 0;
  rising.advance_to(4.5,
                    when([](double time, const auto&) { return std::sin(pi * time); },
                         [&](double, const auto&) { ++events; }),
                    spin::every(1, [&](double, const auto& state) { rising.set_state(state); }));
  CHECK(events == 4);

  const Warnings warnings;
  Solver wave(u_t = 1i * lap(u), sample(Grid(8), x * y), {.dt = 0.05});
  wave.advance_to(1000, spin::every(10, [&](double, const auto& state) { wave.set_state(state); }));
  CHECK(warnings.messages.size() == 1);
  Solver unstable(u_t = lap(u) - 100 * u, zero + 1, {.dt = 0.1});
  CHECK_THROWS_AS(unstable.advance_to(
                      3, spin::each_step([&](double) { unstable.set_state(unstable.state()); })),
                  spin::BlowUp);
}
