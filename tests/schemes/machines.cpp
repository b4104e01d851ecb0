// Results must not depend on the threads, nor by more than rounding on the instruction set.
#include "support/cpu.hpp"
#include "support/problems.hpp"

namespace {

// A change of one ulp in the start moves these results by up to 1e-12, at the poles.
constexpr double rounding = 1e-11;

auto mixed_system() {
  return System{u_t = lap(0.02 * u + 0.01 * v) - 1e-4 * lap(lap(u)) - 0.1 * div(u * grad(v)),
                v_t = 0.05 * lap(v) + tanh(inv_lap(u))};
}

}  // namespace

TEST_CASE("every instruction set agrees with the portable path") {
  const Grid grid(54, 46);
  const std::size_t original = spin::detail::vector_width();
  for (const Scheme scheme : all_schemes) {
    const auto run = [&](std::size_t width) {
      spin::detail::set_vector_width(width);
      const Options options{.t_end = 0.06, .dt = 0.01, .scheme = scheme};
      const auto pair = solve(mixed_system(), {pattern_a(grid), pattern_b(grid)}, options);
      return std::array<Field<Z>, 4>{solve(allen_cahn(), pattern_a(grid), options),
                                     solve(ginzburg_landau(0.01), pattern_a(grid), options),
                                     pair[0], pair[1]};
    };
    const auto portable = run(2);
    for (std::size_t width = 4; width <= spin::detail::widest_vector(); width *= 2) {
      CAPTURE(width);
      CHECK(distance(run(width), portable) < rounding);
    }
  }
  spin::detail::set_vector_width(original);
}

TEST_CASE("they do so on sizes of every kind, for flows too") {
  const std::size_t original = spin::detail::vector_width();
  for (const auto& [n, m] :
       {std::pair{8, 8}, {128, 64}, {90, 150}, {100, 98}, {126, 120}, {146, 74}, {486, 30}}) {
    const Grid grid(n, m);
    const auto run = [&](std::size_t width, double scale) {
      spin::detail::set_vector_width(width);
      const Options options{.t_end = 5e-3, .dt = 1e-3, .monitors = false};
      const auto start = scale * pattern_a(grid);
      const auto [wind, height] =
          solve(damped_shallow_water(flow_b(grid)), std::tuple{flow_a(grid), start}, options);
      return std::array<Field<Z>, 3>{solve(ginzburg_landau(0.01), start, options),
                                     dot(wind, flow_b(grid)), height};
    };
    const auto portable = run(2, 1);
    double of_rounding = 0;  // it grows with the size, at the poles
    for (const double ulps : {1, 2, 3})
      of_rounding = std::max(of_rounding, distance(run(2, 1 + 2.3e-16 * ulps), portable));
    CHECK(of_rounding < 1e-10);
    for (std::size_t width = 4; width <= spin::detail::widest_vector(); width *= 2) {
      CAPTURE(grid.n());
      CAPTURE(width);
      CHECK(distance(run(width, 1), portable) < 20 * of_rounding);
    }
  }
  spin::detail::set_vector_width(original);
}

TEST_CASE("any number of threads gives the same bits") {
  const Grid grid(1080, 100);
  const auto run = [&](Options options, int threads) {
    options.t_end = 0.05;
    options.threads = threads;
    const auto pair = solve(mixed_system(), {pattern_a(grid), pattern_b(grid)}, options);
    return std::array<Field<Z>, 3>{solve(ginzburg_landau(0.01), pattern_a(grid), options), pair[0],
                                   pair[1]};
  };
  for (const Options& options :
       {Options{.dt = 0.01}, Options{.dt = 0.025, .scheme = Scheme::etdrk4_cf},
        Options{.dt = 0.01, .tolerance = 1e-6}}) {
    CHECK(same_bits(run(options, 1), run(options, 3)));
  }
}

TEST_CASE("timed planning gives the same answer, and keeps its wisdom in a file") {
  const TemporaryFolder folder;
  const auto start = pattern_a(Grid(36));
  Options options{.t_end = 0.1, .dt = 0.01};
  const auto expected = solve(allen_cahn(), start, options);
  options.timed_planning = true;
  options.wisdom = folder / "wisdom";
  CHECK(distance(solve(allen_cahn(), start, options), expected) < rounding);
  const std::string wisdom = read_file(options.wisdom);
  CHECK(wisdom.starts_with("(fftw-"));
  CHECK(distance(solve(allen_cahn(), start, options), expected) < rounding);
  CHECK(read_file(options.wisdom) == wisdom);

  write_file(options.wisdom, "my notes");
  CHECK_FAILS("is not wisdom", solve(allen_cahn(), start, options));
  CHECK(read_file(options.wisdom) == "my notes");
  options.wisdom = folder / "absent/wisdom";
  CHECK_FAILS("cannot write", solve(allen_cahn(), start, options));
}
