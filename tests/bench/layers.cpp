// The primitive equations, with implicit waves and hyperviscosity.
#include "../support/atmosphere.hpp"
#include "../support/flows.hpp"
#include "problems.hpp"
#include "report.hpp"

namespace bench {

void report_layers(const Settings& settings) {
  Targets table(settings.out + "/layers.csv", "the primitive equations: one thread and n = 128");
  const spin::Grid grid(128);
  // The waves turn by 5 radians in a step, and the finest modes lose a fifth. The flow is so weak
  // that it lasts for any number of steps.
  const spin::Options run{.dt = 0.07, .threads = 1};
  const auto pde = [](long layers) {
    return atmosphere::equations(layers, [](const auto& X) { return -1.6e-7 * lap(lap(X)); });
  };
  const auto weak_start = [&](long layers) {
    const auto [U, T, q] = atmosphere::start(grid, layers);
    return std::tuple{sample(grid, 0.01 * spin::by_layer(U)),
                      sample(grid, 0.01 * spin::by_layer(T)), 0.01 * q};
  };
  namespace galewsky = earth::galewsky;
  for (const long layers : {8, 20}) {
    const std::string count = std::to_string(layers) + " layers: ";
    table.show(count + "a layer's stage, over one of shallow water", 2, [&] {
      const Work water = stepping(galewsky::equations(galewsky::viscosity), galewsky::start(grid),
                                  {.dt = 0.1, .threads = 1});
      return ratio(
          stepping(pde(layers), weak_start(layers), run),
          [&] {
            for (long k = 0; k < layers; ++k) water();
          },
          5 * settings.duration);
    });
    table.show(count + "set-up and the first step, in steps", 50, [&] {
      const auto from = weak_start(layers);
      Work step;
      const double set_up = seconds_of([&] { step = stepping(pde(layers), from, run); });
      return set_up / median(step, settings.duration);
    });
  }
  for (const long layers : {8, 20, 60, 200}) {
    table.show(std::to_string(layers) + " layers: peak memory for each, in MB", 0, [&] {
      const double before = peak_memory();
      stepping(pde(layers), weak_start(layers), run);
      return (peak_memory() - before) / 1e6 / static_cast<double>(layers);
    });
  }
}

}  // namespace bench
