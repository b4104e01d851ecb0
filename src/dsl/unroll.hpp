// From an equation as written to one with a term for each layer, and the present value of each
// Input in its place. So nothing that follows has to know of layers or inputs.
#pragma once

#include "dsl/series.hpp"
#include "dsl/written.hpp"

namespace spin::detail {

/// What a run has for each of an equation's supplies.
struct Supplies {
  /// With their first values.
  Supplies(const WrittenEquation& written, const Grid& grid);

  /// `t` is where the run starts.
  [[nodiscard]] std::size_t layers(std::size_t i, double t) const {
    return series[i] ? series[i]->layers(t) : values[i].layers;
  }

  std::vector<Datum> values;                    ///< unless it is in time
  std::vector<std::shared_ptr<Series>> series;  ///< or else null
};

/// It has a side for each layer of each unknown.
struct Unrolled : Graph {
  Supplies supplies;
  std::vector<LinearTerm> linear{};
  /// The written ones, and then those of the matrices of `helmholtz`.
  std::vector<DegreeFunction> functions{};
  /// If there is a fused kernel: for each layer and each written leaf, the term that it reads.
  std::vector<std::map<TermId, TermId>> kernel_leaves{};
  std::vector<TermId> sampled{};  ///< by layer
};

/// `t` is where the run starts. `sampled` is a term that is wanted apart from the equations.
Unrolled unroll(const WrittenEquation& written, Supplies supplies, double t,
                std::optional<TermId> sampled = {});

}  // namespace spin::detail
