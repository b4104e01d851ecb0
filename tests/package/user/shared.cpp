// Shows that the installed spin::mpi links.
#include <spin/mpi.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const int rows = spin::mpi::grid(MPI_COMM_WORLD, 16).rows();
  MPI_Finalize();
  return rows == 9 ? 0 : 1;
}
