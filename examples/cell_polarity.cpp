// Wave pinning, after Mori, Jilkine and Edelstein-Keshet. An active protein on a cell's membrane
// recruits more from a well-mixed pool. Its patch spreads until the pool runs low, and then stalls.
//
// It takes under a second on one thread:  ./cell_polarity
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;
  constexpr spin::GlobalUnknown<1> pool("pool");

  const auto binding = pool * (0.067 + u * u / (1 + u * u)) - u;
  const spin::System pde{u_t = 0.002 * lap(u) + binding, ddt(pool) = -mean(binding)};

  const auto start = [](const spin::Grid& grid) {
    const auto stimulus = exp(30 * (0.8 * x + 0.6 * z - 1));
    return std::tuple{sample(grid, 0.2 + 2 * stimulus), 1.88};
  };

  return example::run(argc, argv, pde, start,
                      {.name = "cell_polarity",
                       .title = "Cell polarity",
                       .n = 128,
                       .dt = 0.1,
                       .t_end = 200,
                       .picture_times = {0, 20},
                       .unknowns = {"u", "pool"}});
}
