#include "support/mpi_world.hpp"

#include <algorithm>
#include <iostream>
#include <spin/mpi.hpp>

namespace example {

MpiWorld::MpiWorld(int& argc, char**& argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  if (provided < MPI_THREAD_FUNNELED && rank_ == 0)
    std::cerr << "This MPI does not support threads; run with --threads 1.\n";
}

MpiWorld::~MpiWorld() { MPI_Finalize(); }

spin::Grid MpiWorld::grid(long long n) const { return spin::mpi::grid(MPI_COMM_WORLD, n); }

spin::Field<double> MpiWorld::drawable(const spin::Field<double>& f) const {
  return spin::mpi::gather(f, spin::Grid(std::min(f.grid().n(), 1024)));
}

int MpiWorld::largest(int value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

std::string MpiWorld::first_text(const std::string& text) const {
  const int sender = -largest(text.empty() ? -size_ : -rank_);
  if (sender == size_) return {};
  const int length = largest(rank_ == sender ? static_cast<int>(text.size()) : 0);
  std::string shared = text;
  shared.resize(static_cast<std::size_t>(length));
  MPI_Bcast(shared.data(), length, MPI_CHAR, sender, MPI_COMM_WORLD);
  return shared;
}

}  // namespace example
