// What a Problem holds: one table of terms, both as they were written and as they are computed.
#pragma once

#include <optional>
#include <span>
#include <spin/dsl/problem.hpp>

#include "dsl/degree_functions.hpp"

namespace spin::detail {

enum class TermKind {
  // Only as written.
  vector_unknown,  ///< its operands are its curl and its divergence
  vector_field,    ///< east and north
  calculus,

  // Computed at the grid's points.
  number,
  coordinate,
  t,
  field,
  frozen,  ///< a coefficient of a tangent: a sample of another problem; `value` is its number, plus
           ///< i if it is complex
  call,    ///< a pointwise function of its operands

  // One number for the whole sphere.
  global,   ///< an unknown
  average,  ///< of an unknown's modes, or of any other operand at the points

  // Computed as modes. A kernel can read these too.
  unknown,
  staged,     ///< its operand, transformed
  component,  ///< the same, of one component of a vector; no kernel reads it
  curl,       ///< this and the next are of two components, east and north
  div,
  lap,
  inv_lap,
  d_lambda,
  without_mean,
  sum,        ///< of its operands, times `weights`
  by_degree,  ///< its operand times `factors`
  spread,     ///< the constant field of a uniform operand
  noise,      ///< times `factors`; `value` is the wavelength

  // The components of grad(χ) + perp(grad(ψ)), from the modes of χ and ψ. Either may be the number
  // 0.
  east,
  north,
};

/// Whether the panel pass, and not a kernel, gives a term of this kind.
constexpr bool comes_from_modes(TermKind kind) { return kind >= TermKind::unknown; }
constexpr bool is_staged(TermKind kind) {
  return kind == TermKind::staged || kind == TermKind::component;
}

/// How many derivatives it takes.
constexpr int order_of(TermKind kind) {
  if (kind == TermKind::lap || kind == TermKind::inv_lap) return kind == TermKind::lap ? 2 : -2;
  return kind == TermKind::curl || kind == TermKind::div || kind == TermKind::d_lambda ||
                 kind >= TermKind::east
             ? 1
             : 0;
}

/// Operands come before the terms that use them.
struct Term {
  TermKind kind;
  std::vector<TermId> operands{};
  std::string name{};              // of an unknown or a call
  std::complex<double> value{};    // of a number
  bool is_below_cut = false;       // -1 - 0i equals -1 + 0i, but has another logarithm
  SharedValues field{};            // of a field
  const void* identity = nullptr;  // of a call
  PointFunction function{};        // of a call
  Calculus calculus{};
  Coordinate coordinate{};
  std::vector<std::complex<double>> weights{};
  Factors factors{};
  std::uint64_t seed = 0;

  bool operator==(const Term&) const = default;
};

/// What follows from a term and its operands.
struct Traits {
  bool is_vector = false, is_complex = false, has_unknown = false, has_t = false;
  bool has_noise = false;  ///< which does not change within a step
  bool is_uniform = false;

  [[nodiscard]] bool changes() const { return has_unknown || has_t; }
};

inline bool is_comparison(const Term& term) {
  return term.kind == TermKind::call && (term.name[0] == '<' || term.name[0] == '>');
}

/// `value` Δ^power g(Δ) (unknown `column`), in the equation for unknown `row`.
struct LinearTerm {
  std::size_t row, column, power;
  std::complex<double> value;
  Factors factors{};
  const DegreeTable* g = nullptr;  ///< of those, if there are any, once the grid is known

  /// On a mode where Δ is -λ.
  [[nodiscard]] std::complex<double> at(double lambda) const {
    return value * std::pow(-lambda, static_cast<double>(power)) *
           (g != nullptr ? g->at(lambda) : 1);
  }

  /// How many derivatives it takes.
  [[nodiscard]] double order() const {
    return 2 * (static_cast<double>(power) + (g != nullptr ? g->exponent() : 0));
  }
};

/// One of the user's equations.
struct Side {
  std::string name;
  TermId unknown;     ///< as written
  std::size_t first;  ///< its first scalar unknown; a vector has two, its curl and its divergence
  std::size_t place;  ///< in a state with its types erased
  bool is_vector, is_global;
  TermId linear = 0, rest = 0;  ///< its two parts, as written
  TermId text = 0;              ///< `rest`, in the form that is shown
};

struct Problem::Data {
  bool is_complex;
  std::size_t unknowns = 0;  ///< scalar ones; unknown i is term i
  std::size_t spatial = 0;   ///< how many of them are not global; those come first
  std::vector<Side> sides{};
  std::vector<Term> terms{};
  std::vector<Traits> traits{};      ///< by term
  std::vector<LinearTerm> linear{};  ///< sorted, without zeros or repeats
  std::vector<TermId> fields{};      ///< the coefficient fields, in the order of the text

  std::shared_ptr<DegreeFunctions> functions = std::make_shared<DegreeFunctions>();
  std::unique_ptr<const Kernel> kernel{};  ///< if N is pointwise

  // Once discretised.
  std::vector<TermId> roots{};    ///< N, by scalar unknown: its modes, or a uniform term
  std::vector<TermId> shown{};    ///< the state's values: for a vector, east and north
  std::vector<TermId> sampled{};  ///< terms that are wanted at the grid's points
  std::vector<TermId> live{};     ///< all that those need, in order

  /// The roots have diffusive fluxes either as written or multiplied out, and these the other way.
  std::vector<TermId> other_roots{};
  bool is_expanded = false;

  [[nodiscard]] const std::vector<TermId>& expanded_roots() const {
    return is_expanded ? roots : other_roots;
  }

  /// A problem with the same unknowns and the first `count` terms, which computes nothing yet.
  [[nodiscard]] Data with_terms(std::size_t count) const;

  /// The place of a term in `sampled`, which it joins if need be.
  std::size_t sample(TermId id);
  void find_live_terms();

  /// Finds or adds a term.
  TermId add(Term term);
  TermId number(std::complex<double> value);
  [[nodiscard]] bool is_number(TermId id) const { return terms[id].kind == TermKind::number; }
  [[nodiscard]] bool is_zero(TermId id) const { return is_number(id) && terms[id].value == 0.0; }
  [[nodiscard]] bool is(TermId id, Calculus operation) const {
    return terms[id].kind == TermKind::calculus && terms[id].calculus == operation;
  }

  /// Evaluates the functions of the degree, and checks the noise against the grid.
  void tabulate(const Grid& grid);

  /// Whether it has t or noise.
  [[nodiscard]] bool is_forced() const { return has(TermKind::t) || has(TermKind::noise); }

  /// Whether any live term is of this kind.
  [[nodiscard]] bool has(TermKind kind) const;
  [[nodiscard]] bool is_of_vector(std::size_t unknown) const { return shown[unknown] != unknown; }
  [[nodiscard]] bool has_vectors() const { return sides.size() < unknowns; }

  /// Whether the right-hand side is linear in the unknowns, apart from a forcing.
  [[nodiscard]] bool is_linear() const;

  /// Whether noise is multiplied only by what has none.
  [[nodiscard]] bool is_linear_in_noise() const;

  /// Whether the right-hand side of a scalar unknown is a divergence, so that its mean is constant.
  [[nodiscard]] bool keeps_mean(std::size_t unknown) const;

  /// Whether it has a comparison that depends on an unknown.
  [[nodiscard]] bool has_switches() const;

  /// Whether something is carried along by a flow.
  [[nodiscard]] bool has_advection() const;

  /// Whether a vector is a product of unknowns, as in advect(U, U) or h*U.
  [[nodiscard]] bool has_nonlinear_flux() const;

  /// The highest derivative that N takes of an unknown, or nothing if it takes none.
  [[nodiscard]] std::optional<int> explicit_order() const;
};

/// Sets the linear terms, and each side's two parts.
void split(Problem::Data& problem, std::span<const TermId> sides);

/// Sets each side's text, and the order of the fields.
void prepare_text(Problem::Data& problem);

/// "u_t = 0.01*lap(u) + u - u*u*u", a line for each unknown. Checkpoints hold this text and are
/// refused if it differs, so its form is part of their format.
std::string equation_text(const Problem::Data& problem);

/// The first explicit Laplacian that depends on an unknown, as text; or nothing.
std::string explicit_laplacian(const Problem::Data& problem);

/// Whether a vector is made of gradients alone, by sums and scalar multiples.
bool is_of_gradients(const Problem::Data& problem, TermId vector);

}  // namespace spin::detail
