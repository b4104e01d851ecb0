// One-dimensional FFTs: the one place where spin calls FFTW.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "spectral/butterflies.hpp"

struct fftw_plan_s;

namespace spin::detail {

/// Timed plans can be faster, but their choice, and so the last bits of a result, can vary.
enum class Planning { estimated, timed };

/// Unnormalised complex transforms of one length. Input and output are different arrays of
/// (re, im) pairs, aligned like a Buffer. Any thread may make, use or destroy one.
class Fft {
 public:
  explicit Fft(std::size_t length, Planning planning = Planning::estimated);

  /// out[k] = Σ in[q] e^{-2πiqk/length}. Both directions may overwrite `in`.
  void forward(double* in, double* out) const;
  void inverse(double* in, double* out) const;

 private:
  struct Destroy {
    void operator()(fftw_plan_s* plan) const;
  };
  void run(fftw_plan_s* plan, int sign, double* in, double* out) const;

  std::size_t length_;
  std::unique_ptr<fftw_plan_s, Destroy> forward_, inverse_;  // of one batch of short transforms
  std::vector<std::size_t> batches_;                         // where each one's output starts
  std::vector<Butterflies> passes_;                          // that join them, in order
};

/// What FFTW has learnt from timed planning.
std::string export_wisdom();

/// Returns false if `wisdom` is not from this build of FFTW.
bool import_wisdom(const std::string& wisdom);

}  // namespace spin::detail
