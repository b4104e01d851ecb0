#include "spectral/fft.hpp"

#include <fftw3.h>

#include <bit>
#include <mutex>
#include <spin/support/pack.hpp>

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

constexpr std::size_t first_radix = 16;

// The radices of our own passes, from the outermost, or none. FFTW is left with a length for which
// it has straight-line vector code: 8, 12, 16 or 20.
std::vector<std::size_t> own_radices(std::size_t length) {
  const std::size_t odd = length >> std::countr_zero(length), shortest = odd == 1 ? 8 : 4 * odd;
  if (vector_width() < 8 || odd > 5 || length < first_radix * shortest) return {};
  std::vector<std::size_t> radices;
  for (std::size_t room = length / shortest; room > (odd == 1 ? 2 : 1); room /= radices.back()) {
    radices.push_back(room >= 16 ? 16 : room >= 4 ? 4 : 2);
  }
  return radices;
}

// `count` transforms of every `stride`-th number, from neighbouring starts.
fftw_plan make_plan(std::size_t length, std::size_t stride, std::size_t count, int sign,
                    Planning planning) {
  Buffer in(2 * length), out(2 * length);
  const unsigned effort = planning == Planning::timed ? FFTW_PATIENT : FFTW_ESTIMATE;
  const int short_length = static_cast<int>(length / stride);
  const std::lock_guard lock(planner_mutex());
  // The host may have asked for threaded plans. Ours run inside our own threads.
  const int host_threads = fftw_planner_nthreads();
  if (host_threads != 1) fftw_plan_with_nthreads(1);
  fftw_plan plan =
      fftw_plan_many_dft(1, &short_length, static_cast<int>(count), as_complex(in.data()), nullptr,
                         static_cast<int>(stride), 1, as_complex(out.data()), nullptr, 1,
                         static_cast<int>(length / count), sign, effort | FFTW_DESTROY_INPUT);
  if (host_threads != 1) fftw_plan_with_nthreads(host_threads);
  if (plan == nullptr)
    fail("FFTW cannot plan a transform of length ", length, "; try another size");
  return plan;
}

}  // namespace

// Decimation in time: the transform of the inputs r, r + R, ... goes to the r-th of R blocks.
Fft::Fft(std::size_t length, Planning planning) : length_(length), batches_{0} {
  const std::vector<std::size_t> radices = own_radices(length);
  std::size_t block = length;
  for (const std::size_t radix : radices) {
    block /= radix;
    if (!passes_.empty()) {
      const std::size_t before = batches_.size();
      for (std::size_t i = 0; i < (radix - 1) * before; ++i)
        batches_.push_back(batches_[i] + block);
    }
    passes_.emplace(passes_.begin(), radix, block);
  }
  const std::size_t count = radices.empty() ? 1 : radices[0];
  forward_.reset(make_plan(length, length / block, count, FFTW_FORWARD, planning));
  inverse_.reset(make_plan(length, length / block, count, FFTW_BACKWARD, planning));
}

void Fft::run(fftw_plan_s* plan, int sign, double* in, double* out) const {
  for (const std::size_t start : batches_) {
    fftw_execute_dft(plan, as_complex(in), as_complex(out) + start);
    in += 2 * first_radix;
  }
  for (const Butterflies& pass : passes_) pass.apply(sign, out, length_);
}

void Fft::forward(double* in, double* out) const { run(forward_.get(), FFTW_FORWARD, in, out); }
void Fft::inverse(double* in, double* out) const { run(inverse_.get(), FFTW_BACKWARD, in, out); }

void Fft::Destroy::operator()(fftw_plan_s* plan) const {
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
