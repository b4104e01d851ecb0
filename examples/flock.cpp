// A flock on the sphere: a velocity that carries itself along, aligns, and seeks unit speed. It
// cannot be uniform, so defects remain, whose charges add up to 2. The pictures show the speed.
//
// It takes about a second on one thread:  ./flock
#include "support/example.hpp"

int main(int argc, char** argv) {
  constexpr spin::VectorUnknown<0> U("velocity");

  const auto pde = (ddt(U) = -0.05 * advect(U, U) + (1 - dot(U, U)) * U + 0.01 * lap(U));

  const auto start = [](const spin::Grid& grid) {
    const auto noise = [&](std::uint64_t seed) {
      return resample(random_field(spin::Grid(32), 1, seed), grid);
    };
    return sample(grid, 0.02 * (grad(noise(1)) + perp(grad(noise(2)))));
  };

  return example::run(argc, argv, pde, start,
                      {.name = "flock",
                       .title = "Flock",
                       .n = 192,
                       .dt = 0.05,
                       .t_end = 20,
                       .picture_times = {0, 5},
                       .shown_part = example::Part::modulus,
                       .picture = {.min = 0, .max = 1, .strokes = spin::Strokes::streamlines},
                       .unknowns = {"velocity"}});
}
