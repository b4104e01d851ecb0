// The run of ginzburg_landau.cpp, on spin::mpi::grid(MPI_COMM_WORLD, n). The equation and the
// start are unchanged; all that is particular to MPI is in support/mpi_world.cpp.
//
// On one rank it takes about as long as that program. On two:
//   mpirun -n 2 ./ginzburg_landau_mpi --threads 1
#include "support/example.hpp"
#include "support/mpi_world.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;
  using namespace std::complex_literals;

  const auto pde = (u_t = 1e-4 * lap(u) + u - (1.0 + 1.5i) * u * abs2(u));

  // Three plane waves, turned by π/8 about the y axis.
  const auto start = [](const spin::Grid& grid) {
    const double c = std::cos(std::numbers::pi / 8), s = std::sin(std::numbers::pi / 8);
    return sample(grid, (cos(40 * (c * x - s * z)) + cos(40 * y) + cos(40 * (s * x + c * z))) / 3);
  };

  const example::MpiWorld world(argc, argv);
  return example::run(argc, argv, pde, start,
                      {.name = "ginzburg_landau_mpi",
                       .title = "Ginzburg–Landau",
                       .n = 1024,
                       .dt = 0.1,
                       .t_end = 100,
                       .picture_times = {0, 10, 20},
                       .picture = {.min = -1, .max = 1}},
                      world);
}
