// The one place where spin starts threads.
#pragma once

#include <cstddef>
#include <spin/support/function_ref.hpp>

namespace spin::detail {

/// How many threads to give to work on `points` grid points: at most `asked`, or OpenMP's
/// default if that is 0, and fewer where they would cost more than they save.
std::size_t thread_count(std::size_t asked, std::size_t points);

/// Lowers OpenMP's default to `most`, unless that is 0.
void limit_threads(int most);

/// Calls `body(item, thread)` for each item in [0, count), with thread < threads, and with
/// subnormal numbers flushed to zero. Rethrows the exception of the lowest item that threw.
void parallel_for(std::size_t threads, std::size_t count,
                  FunctionRef<void(std::size_t item, std::size_t thread)> body);

}  // namespace spin::detail
