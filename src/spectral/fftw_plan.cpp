#include "spectral/fftw_plan.hpp"

#include <fftw3.h>

#include <mutex>

#include "support/memory.hpp"
#include "support/message.hpp"

#ifdef __ELF__
// What fftw_make_planner_thread_safe calls. It is in no header, so it may be null.
extern "C" [[gnu::weak]] void fftw_set_planner_hooks(void (*before)(), void (*after)());
#endif

namespace spin::detail {
namespace {

std::recursive_mutex& planner_mutex() {
  static auto* const mutex = new std::recursive_mutex;  // a host may destroy plans as it exits
  return *mutex;
}

// A lock guards planning against the host program's threads, so it is switched on as spin is
// loaded. FFTW's own does nothing if the host has linked fftw3_omp first, so FFTW is given ours,
// which also covers wisdom and the planner's thread count.
const bool fftw_locks_its_planner = [] {
  fftw_make_planner_thread_safe();
#ifdef __ELF__
  if (fftw_set_planner_hooks != nullptr)
    fftw_set_planner_hooks([] { planner_mutex().lock(); }, [] { planner_mutex().unlock(); });
#endif
  return true;
}();

fftw_complex* as_complex(double* pairs) { return reinterpret_cast<fftw_complex*>(pairs); }

}  // namespace

FftwPlan::FftwPlan(std::size_t length, std::size_t count, Outputs outputs, Planning planning) {
  Buffer in(2 * length * count), out(2 * length * count);
  const unsigned effort = planning == Planning::timed ? FFTW_PATIENT : FFTW_ESTIMATE;
  const int size = static_cast<int>(length), many = static_cast<int>(count);
  const bool is_apart = outputs == Outputs::apart;
  const std::lock_guard lock(planner_mutex());
  // The host may have asked for threaded plans. Ours run inside our own threads.
  const int host_threads = fftw_planner_nthreads();
  if (host_threads != 1) fftw_plan_with_nthreads(1);
  plan_.reset(fftw_plan_many_dft(1, &size, many, as_complex(in.data()), nullptr, many, 1,
                                 as_complex(out.data()), nullptr, is_apart ? 1 : many,
                                 is_apart ? size : 1, FFTW_FORWARD, effort | FFTW_DESTROY_INPUT));
  if (host_threads != 1) fftw_plan_with_nthreads(host_threads);
  if (!plan_) fail("FFTW cannot plan a transform of length ", length, "; try another size");
}

void FftwPlan::run(double* in, double* out) const {
  fftw_execute_dft(plan_.get(), as_complex(in), as_complex(out));
}

void FftwPlan::Destroy::operator()(fftw_plan_s* plan) const {
  const std::lock_guard lock(planner_mutex());
  fftw_destroy_plan(plan);
}

std::string export_wisdom() {
  const std::lock_guard lock(planner_mutex());
  std::string wisdom;
  fftw_export_wisdom([](char c, void* to) { static_cast<std::string*>(to)->push_back(c); },
                     &wisdom);
  return wisdom;
}

bool import_wisdom(const std::string& wisdom) {
  const std::lock_guard lock(planner_mutex());
  return fftw_import_wisdom_from_string(wisdom.c_str()) != 0;
}

}  // namespace spin::detail
