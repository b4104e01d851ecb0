// The Gray-Scott system: the reaction u + 2v → 3v, fed with u. A patch of v splits into spots,
// which divide again and again until they cover the sphere. The pictures show v.
//
// It takes about a second on one thread:  ./gray_scott
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double feed = 0.03, kill = 0.062;
  const spin::System pde{u_t = 4e-4 * lap(u) - u * v * v + feed * (1 - u),
                         v_t = 2e-4 * lap(v) + u * v * v - (feed + kill) * v};

  const auto start = [](const spin::Grid& grid) {
    const auto patches =
        sample(grid, exp(40 * (0.8 * x + 0.6 * z - 1)) + exp(60 * (0.6 * x + 0.8 * y - 1)) +
                         exp(50 * (-0.6 * y - 0.8 * z - 1)));
    return std::array{1 - 0.6 * patches, 0.4 * patches};
  };

  return example::run(argc, argv, pde, start,
                      {.name = "gray_scott",
                       .title = "Gray–Scott",
                       .n = 192,
                       .dt = 1,
                       .t_end = 4000,
                       .picture_times = {0, 500, 1500},
                       .shown_unknown = 1});
}
