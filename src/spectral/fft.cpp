#include "spectral/fft.hpp"

#include <fftw3.h>

#include <mutex>

#include "support/memory.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

// FFTW's own lock guards planning against the host program's threads, so it is switched on as
// spin is loaded. Ours also covers wisdom and the planner's thread count.
const bool fftw_locks_its_planner = (fftw_make_planner_thread_safe(), true);
std::mutex planner_mutex;

fftw_complex* as_complex(double* pairs) { return reinterpret_cast<fftw_complex*>(pairs); }

fftw_plan make_plan(std::size_t length, int sign, Planning planning) {
  Buffer in(2 * length), out(2 * length);
  const unsigned effort = planning == Planning::timed ? FFTW_PATIENT : FFTW_ESTIMATE;
  const std::lock_guard lock(planner_mutex);
  // The host may have asked for threaded plans. Ours run inside our own threads.
  const int host_threads = fftw_planner_nthreads();
  if (host_threads != 1) fftw_plan_with_nthreads(1);
  fftw_plan plan = fftw_plan_dft_1d(static_cast<int>(length), as_complex(in.data()),
                                    as_complex(out.data()), sign, effort | FFTW_DESTROY_INPUT);
  if (host_threads != 1) fftw_plan_with_nthreads(host_threads);
  if (plan == nullptr)
    fail("FFTW cannot plan a transform of length ", length, "; try another size");
  return plan;
}

}  // namespace

Fft::Fft(std::size_t length, Planning planning)
    : forward_(make_plan(length, FFTW_FORWARD, planning)),
      inverse_(make_plan(length, FFTW_BACKWARD, planning)) {}

void Fft::forward(double* in, double* out) const {
  fftw_execute_dft(forward_.get(), as_complex(in), as_complex(out));
}

void Fft::inverse(double* in, double* out) const {
  fftw_execute_dft(inverse_.get(), as_complex(in), as_complex(out));
}

void Fft::Destroy::operator()(fftw_plan_s* plan) const {
  const std::lock_guard lock(planner_mutex);
  fftw_destroy_plan(plan);
}

std::string export_wisdom() {
  const std::lock_guard lock(planner_mutex);
  std::string wisdom;
  fftw_export_wisdom([](char c, void* to) { static_cast<std::string*>(to)->push_back(c); },
                     &wisdom);
  return wisdom;
}

bool import_wisdom(const std::string& wisdom) {
  const std::lock_guard lock(planner_mutex);
  return fftw_import_wisdom_from_string(wisdom.c_str()) != 0;
}

}  // namespace spin::detail
