#include "support/threads.hpp"

#include <algorithm>
#include <exception>
#include <mutex>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "support/cpu.hpp"

namespace spin::detail {

#ifdef _OPENMP
namespace {

using Body = FunctionRef<void(std::size_t, std::size_t)>;

void share_out(std::size_t threads, std::size_t count, Body body) {
  std::mutex mutex;
  std::exception_ptr error;
  std::size_t failed_item = count;
  const int team = static_cast<int>(threads);
#pragma omp parallel num_threads(team)
  {
    const FlushSubnormals flush;
    const auto thread = static_cast<std::size_t>(omp_get_thread_num());
    const auto size = static_cast<std::size_t>(omp_get_num_threads());
    std::size_t item = count * thread / size;
    try {
      for (; item < count * (thread + 1) / size; ++item) body(item, thread);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (item < failed_item) {
        failed_item = item;
        error = std::current_exception();
      }
    }
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace

std::size_t thread_count(std::size_t asked, std::size_t points) {
  constexpr std::size_t points_per_thread = 32768;
  if (asked == 0)
    asked = omp_in_parallel() != 0 ? 1 : static_cast<std::size_t>(omp_get_max_threads());
  return std::clamp<std::size_t>(points / points_per_thread, 1, asked);
}
#else
std::size_t thread_count(std::size_t, std::size_t) { return 1; }
#endif

void parallel_for([[maybe_unused]] std::size_t threads, std::size_t count,
                  FunctionRef<void(std::size_t, std::size_t)> body) {
#ifdef _OPENMP
  if (threads > 1) return share_out(threads, count, body);
#endif
  const FlushSubnormals flush;
  for (std::size_t item = 0; item < count; ++item) body(item, 0);
}

}  // namespace spin::detail
