// The cost model of docs/clusters.md, against what MPI is really asked to send.
#include "mpi/shared.hpp"

namespace {

struct Traffic {
  long long bytes = 0, messages = 0, reductions = 0;
} traffic;

}  // namespace

// MPI's profiling interface lets a program stand in front of any of its functions.
extern "C" int MPI_Alltoallw(const void* from, const int counts[], const int starts[],
                             const MPI_Datatype types[], void* to, const int to_counts[],
                             const int to_starts[], const MPI_Datatype to_types[], MPI_Comm comm) {
  int ranks = 0;
  MPI_Comm_size(comm, &ranks);
  for (int r = 0; r < ranks; ++r) {
    int size = 0;
    MPI_Type_size(types[r], &size);
    traffic.bytes += static_cast<long long>(counts[r]) * size;
    traffic.messages += counts[r] > 0 ? 1 : 0;
  }
  return PMPI_Alltoallw(from, counts, starts, types, to, to_counts, to_starts, to_types, comm);
}

extern "C" int MPI_Allreduce(const void* from, void* to, int count, MPI_Datatype type, MPI_Op op,
                             MPI_Comm comm) {
  ++traffic.reductions;
  return PMPI_Allreduce(from, to, count, type, op, comm);
}

TEST_CASE("bytes and messages a step follow the model") {
  const double n = 256, ranks = world_size();
  const auto check = [&](auto solver, double stages, double unknowns, double parts) {
    for (int i = 0; i < 4; ++i) solver.step();  // and the next has no look for stiffness
    traffic = {};
    solver.step();
    const Traffic own = traffic;
    long long bytes = 0;
    MPI_Allreduce(&own.bytes, &bytes, 1, MPI_LONG_LONG, MPI_SUM, MPI_COMM_WORLD);
    const double array = 4 * (n + 16) * (n + 2) * parts * unknowns;
    CHECK(bytes == doctest::Approx(2 * stages * array * (ranks - 1) / ranks).epsilon(0.005));
    CHECK(own.messages == 2 * stages * unknowns * (ranks - 1));
    CHECK(own.reductions == (ranks > 1 ? stages : 0));
  };
  const Grid grid = shared_grid(256, 256);
  const Options options{.dt = 1e-3, .monitors = false};
  check(Solver(allen_cahn(), pattern_a(grid), options), 1, 1, 1);
  check(Solver(ginzburg_landau(0.01), pattern_a(grid), options), 1, 1, 2);
  check(Solver(gierer_meinhardt(), gierer_meinhardt_start(grid), options), 1, 2, 1);
  check(Solver(nls(), pattern_a(grid), options), 6, 1, 2);
}
