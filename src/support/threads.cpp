// A program must have one OpenMP runtime, and its own compiler chooses which. So this file has no
// pragma, which would tie it to that of ours. It calls GCC's entry point, which LLVM's and Intel's
// runtimes have too.
#include "support/threads.hpp"

#include <pthread.h>
#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

#include "support/cpu.hpp"

#ifdef SPIN_HAVE_OPENMP
extern "C" {
void GOMP_parallel(void (*work)(void*), void* data, unsigned threads, unsigned flags);
int omp_get_max_threads();
int omp_get_num_threads();
int omp_get_thread_num();
int omp_in_parallel();
void omp_set_num_threads(int threads);
}
#endif

namespace spin::detail {

#ifdef SPIN_HAVE_OPENMP
namespace {

using Body = FunctionRef<void(std::size_t, std::size_t)>;

// After a fork, libgomp waits for ever for the threads that the parent had.
std::atomic<bool> had_threads = false, has_lost_threads = false;

void before_fork() {
  struct stat tasks{};  // Linux gives this folder a link for each thread, and two more
  if (::stat("/proc/self/task", &tasks) == 0 && tasks.st_nlink > 3) had_threads = true;
}

const int watches_forks =
    ::pthread_atfork(before_fork, nullptr, [] { has_lost_threads = had_threads.load(); });

void share_out(std::size_t threads, std::size_t count, Body body) {
  std::mutex mutex;
  std::exception_ptr error;
  std::size_t failed_item = count;
  auto work = [&] {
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
  };
  if (!had_threads.load(std::memory_order_relaxed)) had_threads = true;
  GOMP_parallel([](void* data) { (*static_cast<decltype(work)*>(data))(); }, &work,
                static_cast<unsigned>(threads), 0);
  if (error) std::rethrow_exception(error);
}

}  // namespace

std::size_t thread_count(std::size_t asked, std::size_t points) {
  constexpr std::size_t points_per_thread = 32768;
  if (has_lost_threads) return 1;
  if (asked == 0)
    asked = omp_in_parallel() != 0 ? 1 : static_cast<std::size_t>(omp_get_max_threads());
  return std::clamp<std::size_t>(points / points_per_thread, 1, asked);
}

void limit_threads(int most) {
  if (most > 0 && most < omp_get_max_threads()) omp_set_num_threads(most);
}
#else
std::size_t thread_count(std::size_t, std::size_t) { return 1; }
void limit_threads(int) {}
#endif

void parallel_for([[maybe_unused]] std::size_t threads, std::size_t count,
                  FunctionRef<void(std::size_t, std::size_t)> body) {
#ifdef SPIN_HAVE_OPENMP
  if (threads > 1 && !has_lost_threads) return share_out(threads, count, body);
#endif
  const FlushSubnormals flush;
  for (std::size_t item = 0; item < count; ++item) body(item, 0);
}

}  // namespace spin::detail
