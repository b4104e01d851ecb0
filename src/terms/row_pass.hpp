// One kernel, run over the grid a line at a time: inverse FFTs, the kernel, forward FFTs.
#pragma once

#include <vector>

#include "dsl/computation.hpp"
#include "field/values.hpp"
#include "terms/probes.hpp"

namespace spin::detail {

class RowPass {
 public:
  /// A term that the kernel reads: from a Mixed array, from a field, one number, from
  /// frames in time, or else a coordinate.
  struct Input {
    TermId id;
    const Mixed* mixed = nullptr;
    SharedValues field{};
    const std::complex<double>* uniform = nullptr;
  };

  /// One that it writes: to a Mixed array, which may be an input's, to a field, or as its mean.
  struct Output {
    TermId id;
    Mixed* mixed = nullptr;
    Filter filter{};
    Values* field = nullptr;
    std::complex<double>* mean = nullptr;
  };

  /// The kernel is the problem's, if it has one.
  RowPass(const Computation& problem, const Geometry& geometry, size_t threads,
          std::vector<Input> inputs, std::vector<Output> outputs);

  /// Returns whether this rank's inputs and outputs were all finite, and below about
  /// `largest_value`.
  [[nodiscard]] bool run(Transform& transform, double t, Probes& probes);

  /// Once all ranks have run.
  void finish_means();

  [[nodiscard]] const std::vector<Output>& outputs() const { return outputs_; }

 private:
  struct alignas(64) Workspace {
    Buffer lines;
    std::vector<double*> in, out;
    double* spare = nullptr;
    // For each call of the kernel, its inputs by term and its outputs.
    std::vector<std::vector<const double*>> by_term;
    std::vector<std::vector<double*>> results;
    bool finite = true;
  };

  void plan_calls(Workspace& workspace) const;
  void fill_data(const Term::Data& data, size_t line, double* values, double* spare) const;
  void fill_coordinate(Coordinate which, std::array<size_t, 2> rows, double* values) const;

  const Computation* problem_;
  std::unique_ptr<const Kernel> program_;
  const Geometry* geometry_;
  std::vector<Input> inputs_;
  std::vector<Output> outputs_;
  std::vector<std::vector<double>> row_sums_;  // [output][part][row], for means
  std::vector<Workspace> workspaces_;
};

}  // namespace spin::detail
