// Grids that are shared among the ranks of an MPI communicator. Link with spin::mpi.
//
// On such a grid the rest of spin works unchanged, but every call that makes, solves, measures or
// saves a field is collective: all ranks make it, in the same order.
#pragma once

#include <mpi.h>

#include <spin/spin.hpp>

namespace spin::mpi {

/// Grid(n, m), shared among the ranks of `comm`. spin talks over a private duplicate of it.
[[nodiscard]] Grid grid(MPI_Comm comm, long long n, long long m);
[[nodiscard]] inline Grid grid(MPI_Comm comm, long long n) { return grid(comm, n, n); }

/// MPI_COMM_WORLD, for `run_app`. Unless MPI is running already, it runs while this lives.
class World : public detail::Processes {
 public:
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

 private:
  bool has_started_mpi_ = false;
};

struct Rows {
  int first, count;
};

/// The rows whose values this rank holds in `Field::values()`. There may be none.
[[nodiscard]] Rows local_rows(const Grid& grid);

/// `f`, resampled to an ordinary `Grid`, and whole on every rank.
template <Scalar T>
[[nodiscard]] Field<T> gather(const Field<T>& f, const Grid& whole);

}  // namespace spin::mpi
