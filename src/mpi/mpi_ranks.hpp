#pragma once

#include <mpi.h>

#include "spectral/ranks.hpp"

namespace spin::detail {

/// The ranks of `comm`. Each communicator has one such object, which is made collectively.
std::shared_ptr<const Ranks> ranks_of_communicator(MPI_Comm comm);

}  // namespace spin::detail
