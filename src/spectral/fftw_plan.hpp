// The one place where spin calls FFTW.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

struct fftw_plan_s;

namespace spin::detail {

/// Timed plans can be faster, but their choice, and so the last bits of a result, can vary.
enum class Planning { estimated, timed };

/// `count` forward transforms of one length, whose inputs take turns in one array. Their outputs
/// do so too, or else lie one after another. Any thread may make, use or destroy one.
class FftwPlan {
 public:
  enum class Outputs { in_turn, apart };

  FftwPlan(std::size_t length, std::size_t count, Outputs outputs, Planning planning);

  /// These are different arrays of pairs (re, im), aligned like a Buffer. It may overwrite `in`.
  void run(double* in, double* out) const;

 private:
  struct Destroy {
    void operator()(fftw_plan_s* plan) const;
  };

  std::unique_ptr<fftw_plan_s, Destroy> plan_;
};

/// What FFTW has learnt from timed planning.
std::string export_wisdom();

/// Returns false if `wisdom` is not from this build of FFTW.
bool import_wisdom(const std::string& wisdom);

}  // namespace spin::detail
