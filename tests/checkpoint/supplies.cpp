// Exact restarts with inputs, data in time and layers.
#include <Eigen/Core>

#include "support/problems.hpp"

using spin::by_layer;
using spin::Input;
using Layers = std::vector<Field<double>>;

namespace {

const Grid supply_grid(16);

// It has every kind of value that the text leaves out.
struct Model {
  Input<double> gain{"gain", 0};
  Input<Field<double>> source{"source", pattern_b(supply_grid)};
  Input<spin::VectorField> flow{"flow", flow_a(supply_grid)};
  double coupling = 1, weight = 2, height = 1;
  std::size_t frames = 6, layers = 2;

  [[nodiscard]] auto solver(Options options) const {
    std::vector<double> times;
    while (times.size() < frames) times.push_back(0.137 * static_cast<double>(times.size()));
    const auto data = spin::in_time(times, [a = height](std::size_t k) {
      return sample(supply_grid, a * cos(x + static_cast<double>(k)));
    });
    const Eigen::Matrix2d M{{-1, coupling}, {1, -1}};
    options.monitors = false;
    return Solver(
        System{u_t = gain * lap(u) + across(M, u) + by_layer({1.0, weight}) * data +
                     source * east(flow),
               v_t = -v},
        std::array{Layers(2, pattern_a(supply_grid)), Layers(layers, pattern_a(supply_grid))},
        options);
  }
};

}  // namespace

TEST_CASE("a checkpoint holds the inputs, and goes on bit for bit with a longer series") {
  const TemporaryFolder folder;
  const Model model{.frames = 4};
  for (const Options& options : {Options{.dt = 0.01}, Options{.tolerance = 1e-6},
                                 Options{.dt = 0.02, .scheme = Scheme::rosenbrock4}}) {
    for (const double pause : {0.105, 0.2, 0.274}) {
      const auto until_pause = [&](auto solver) {
        solver.advance_to(0.105);
        solver.set(model.gain, 0.3);
        solver.set(model.source, pattern_a(supply_grid));
        solver.set(model.flow, flow_b(supply_grid));
        solver.advance_to(pause);
        return solver;
      };
      until_pause(model.solver(options)).save_checkpoint(folder / "a.nc");
      auto whole = until_pause(Model().solver(options)), resumed = Model().solver(options);
      resumed.load_checkpoint(folder / "a.nc");
      whole.advance_to(0.6);
      resumed.advance_to(0.6);
      CHECK(distance(whole.state()[0], resumed.state()[0]) == 0);
      CHECK(whole.scheme() == resumed.scheme());
    }
  }
}

TEST_CASE("a checkpoint with other values is refused, and the solver stays as it was") {
  const TemporaryFolder folder;
  const Options options{.dt = 0.01};
  auto first = Model().solver(options);
  first.set(Model().gain, 0.3);
  first.advance_to(0.5);
  first.save_checkpoint(folder / "a.nc");
  const std::pair<Model, const char*> cases[] = {
      {{.coupling = 2}, "the entries of matrix1 differ"},
      {{.weight = 3}, "by_layer(values1) differ"},
      {{.height = 2}, "in_time(data1) differ at its time"},
      {{.frames = 3}, "has data only from"},
      {{.layers = 3}, "2 of u, 2 of v"}};
  for (const auto& entry : cases) {
    auto solver = entry.first.solver(options), untouched = entry.first.solver(options);
    for (auto* each : {&solver, &untouched}) {
      each->set(entry.first.gain, 0.1);
      each->advance_to(0.085);
    }
    CHECK_FAILS(entry.second, solver.load_checkpoint(folder / "a.nc"));
    solver.advance_to(0.2);
    untouched.advance_to(0.2);
    CHECK(distance(solver.state()[0], untouched.state()[0]) == 0);
  }
}
