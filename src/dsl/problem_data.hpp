// What a Problem holds.
#pragma once

#include <spin/dsl/problem.hpp>

namespace spin::detail {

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
  bool filtered = false;           // a staged term goes through the polar filter

  bool operator==(const Term&) const = default;
};

inline bool is_comparison(const Term& term) {
  return term.kind == TermKind::call && (term.name[0] == '<' || term.name[0] == '>');
}

struct LinearTerm {
  std::size_t row, column, power;
  std::complex<double> value;
};

struct Problem::Data {
  bool is_complex;
  std::size_t unknowns;
  std::vector<Term> terms{};
  std::vector<std::unique_ptr<const Kernel>> kernels{};  // by term; only staged terms have one
  std::vector<LinearTerm> linear{};                      // sorted, without zeros or repeats
  std::vector<TermId> roots{};
  std::unique_ptr<const Kernel> kernel{};

  /// Whether `term` or anything under it is of this kind.
  [[nodiscard]] bool contains(TermId term, TermKind kind) const;

  /// Whether any term is.
  [[nodiscard]] bool has(TermKind kind) const;

  /// Whether the right-hand side is linear in the unknowns, apart from a forcing.
  [[nodiscard]] bool is_linear() const;
};

/// "u_t = 0.01*lap(u) + u - u*u*u", a line for each unknown. Checkpoints hold this text and are
/// refused if it differs, so its form is part of their format.
std::string equation_text(const Problem::Data& problem);

/// The first explicit Laplacian that depends on an unknown, as text; or nothing.
std::string explicit_laplacian(const Problem::Data& problem);

}  // namespace spin::detail
