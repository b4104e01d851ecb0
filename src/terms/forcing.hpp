// The factors of an equation that depend on t alone. They cost next to nothing, so they can be
// watched between the stages of a step.
#pragma once

#include <complex>
#include <vector>

#include "dsl/computation.hpp"

namespace spin::detail {

/// The times at which a comparison of t, or of a linear function of t, with a number changes.
std::vector<double> switching_times(const Computation& problem);

class Forcing {
 public:
  explicit Forcing(const Computation& problem);

  /// What a factor does in a step beyond the quartic through five of its values. The stages may
  /// miss about `weight` (N(u, late) - N(u, early)) of the change in u.
  struct Surprise {
    double early, late, weight;
  };

  struct View {
    std::vector<Surprise> surprises;         ///< one for each factor that is not smooth there
    std::vector<double> fourth_differences;  ///< by factor
  };

  /// Samples the factors from `first` to `last`, so closely that nothing as wide as 1/10,000 of
  /// the `run` lies between two samples.
  [[nodiscard]] View look(double first, double last, double run);

 private:
  void evaluate(double t);

  const Computation* problem_;
  std::vector<TermId> data_;             // numbers in time
  std::vector<TermId> calls_, factors_;  // the factors are the outermost calls that have a t
  std::vector<std::complex<double>> values_, operands_;
  std::vector<std::vector<std::complex<double>>> samples_;  // by factor
};

}  // namespace spin::detail
