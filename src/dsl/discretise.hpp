// An equation on a grid. It holds no state, and never changes once it is made.
#pragma once

#include "dsl/character.hpp"
#include "dsl/computation.hpp"
#include "dsl/unroll.hpp"

namespace spin::detail {

/// The two forms of a diffusive flux, div(aV) and a div V + ∇a·V. discretiser.hpp says why.
enum class Fluxes { as_written, expanded };

/// Its terms begin with those of the unrolled equation. Its roots take derivatives in flux form.
struct Discretisation : Computation {
  Grid grid;
  std::shared_ptr<const WrittenEquation> written;
  std::shared_ptr<const Unrolled> unrolled;
  bool are_waves_explicit = false;
  std::vector<LinearTerm> linear{};  ///< less the waves that are stepped explicitly

  /// The same N with its diffusive fluxes multiplied out, if it has any.
  std::optional<Computation> with_fluxes_expanded{};
  Character character{};

  [[nodiscard]] const Computation& expanded() const {
    return with_fluxes_expanded ? *with_fluxes_expanded : *this;
  }

  /// The terms of `linear` in one equation.
  [[nodiscard]] std::span<const LinearTerm> row(std::size_t unknown) const;
  /// The highest derivative that the linear part takes of an unknown, in its own equation.
  [[nodiscard]] double implicit_order(std::size_t unknown) const;
};

using SharedDiscretisation = std::shared_ptr<const Discretisation>;

/// Fails unless all ranks have the same equation, and its fields, noise and functions of the degree
/// suit the grid. `t` is where a run of it starts.
SharedDiscretisation discretise(const Problem& problem, const Grid& grid, double t = 0);

/// The same problem with other values of its inputs. It shares all that they leave alone. Its waves
/// are as they were, if its linear part is.
SharedDiscretisation with_inputs(const Discretisation& problem, std::vector<Datum> values);

/// The same problem, with the restoring terms of its waves moved from the linear part to N.
SharedDiscretisation with_explicit_waves(const Discretisation& problem);

/// Such as grad(h) in the equation of a vector, or div(U) in that of a scalar.
bool is_restoring(const Graph& graph, const LinearTerm& term);

/// For a problem with no unknown. It samples each layer of a term: one value, or east and north.
Computation discretise_sample(const Problem& problem, TermId term, const Grid& grid);

}  // namespace spin::detail
