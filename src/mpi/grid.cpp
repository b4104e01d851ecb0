#include <spin/mpi.hpp>

#include "field/geometry.hpp"
#include "mpi/mpi_ranks.hpp"
#include "support/message.hpp"

namespace spin::mpi {

Grid grid(MPI_Comm comm, long long n, long long m) {
  const auto ranks = detail::ranks_of_communicator(comm);
  ranks->require_same(detail::text("n = ", n, ", m = ", m), "grid");
  return detail::make_grid(n, m, ranks);
}

World::World() {
  int is_running = 0, provided = MPI_THREAD_FUNNELED;
  MPI_Initialized(&is_running);
  has_started_mpi_ = is_running == 0;
  if (has_started_mpi_) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  ranks = detail::ranks_of_communicator(MPI_COMM_WORLD);
  if (provided < MPI_THREAD_FUNNELED && ranks->rank() == 0)
    detail::send_warning(
        detail::warning_text("this MPI does not support threads; use --threads 1"));
}

World::~World() {
  ranks.reset();
  if (has_started_mpi_) MPI_Finalize();
}

Rows local_rows(const Grid& grid) {
  const detail::Range rows = detail::layout_of(grid).my_rows;
  return {static_cast<int>(rows.first), static_cast<int>(rows.count)};
}

template <Scalar T>
Field<T> gather(const Field<T>& f, const Grid& whole) {
  if (detail::ranks_of(whole).size() != 1) {
    detail::fail("cannot gather onto ", detail::grid_text(whole),
                 "; give an ordinary grid, such as Grid(512)");
  }
  const detail::Ranks& ranks = detail::ranks_of(f.grid());
  ranks.agree([&] {
    ranks.require_memory(4.0 * sizeof(T) * whole.n() * whole.rows(),
                         detail::text("gathering onto ", detail::grid_text(whole)),
                         "gather onto a smaller grid");
  });
  return resample(f, whole);
}

template Field<double> gather(const Field<double>&, const Grid&);
template Field<std::complex<double>> gather(const Field<std::complex<double>>&, const Grid&);

}  // namespace spin::mpi
