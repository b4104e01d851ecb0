// One kernel, run over the grid a line at a time: inverse FFTs, the kernel, forward FFTs.
#pragma once

#include <vector>

#include "dsl/problem_data.hpp"
#include "field/values.hpp"
#include "terms/probes.hpp"

namespace spin::detail {

class RowPass {
 public:
  /// A term that the kernel reads: from a Mixed array, from a field, or else a coordinate.
  struct Input {
    TermId term;
    TermKind kind;
    const Mixed* mixed = nullptr;
    SharedValues field{};
  };

  /// Output i takes the buffer of input i, and may be the same array.
  RowPass(const Kernel& kernel, const Geometry& geometry, size_t threads, std::vector<Input> inputs,
          std::vector<Mixed*> outputs, Filter filter);

  /// Returns whether this rank's inputs and outputs were all finite, and below about 1e150.
  [[nodiscard]] bool run(Transform& transform, double t, Probes& probes);

  [[nodiscard]] const std::vector<Mixed*>& outputs() const { return outputs_; }

 private:
  struct alignas(64) Workspace {
    Buffer lines;
    std::vector<double*> buffers;
    std::vector<const double*> by_term;
    bool finite = true;
  };

  void fill_coordinate(TermKind kind, const Line& line, double* values) const;

  const Kernel* kernel_;
  const Geometry* geometry_;
  std::vector<Input> inputs_;
  std::vector<Mixed*> outputs_;
  Filter filter_;
  std::vector<Workspace> workspaces_;
};

}  // namespace spin::detail
