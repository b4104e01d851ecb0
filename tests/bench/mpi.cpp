// A complex IMEX-BDF4 step on all the ranks, against one thread of rank 0 in the same run.
//   mpirun -n 2 spin_bench_mpi [n]
#include <unistd.h>

#include <cstdio>
#include <spin/mpi.hpp>
#include <string>

#include "measure.hpp"
#include "problems.hpp"

namespace {

// The median over a fixed number of steps, since all ranks must take as many.
double step_time(const spin::Grid& grid) {
  const auto first = bench::start(grid);
  auto solver = bench::started(bench::ginzburg_landau(), first, bench::options(1));
  static_cast<void>(solver.state());
  std::vector<double> times(101);
  for (double& time : times) time = bench::seconds_of([&] { solver.step(); });
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

// Leaves the core idle, as a blocking barrier would not.
void wait_for_all() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; done == 0; usleep(10000)) MPI_Test(&request, &done, MPI_STATUS_IGNORE);
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0, ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const int n = argc > 1 ? std::stoi(argv[1]) : 2048;

  const double before = bench::present_memory();
  const double shared = step_time(spin::mpi::grid(MPI_COMM_WORLD, n));
  double memory = bench::peak_memory();
  MPI_Allreduce(MPI_IN_PLACE, &memory, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  if (rank == 0) {
    const double serial = step_time(spin::Grid(n));
    const double serial_memory = bench::peak_memory() - before;  // without MPI's own
    std::printf("n = %d on %d ranks: %.2f ms a step, %.2f times as fast as one thread (%.2f ms)\n",
                n, ranks, 1e3 * shared, serial / shared, 1e3 * serial);
    std::printf("peak memory of a rank: %.0f MB, %.0f%% of the serial %.0f MB\n", memory / 1e6,
                100 * memory / serial_memory, serial_memory / 1e6);
  }
  wait_for_all();
  MPI_Finalize();
}
