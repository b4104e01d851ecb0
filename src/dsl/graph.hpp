// A table of terms, each an operation on earlier ones.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <tuple>
#include <unordered_map>
#include <variant>

#include "dsl/degree_functions.hpp"
#include "dsl/operations.hpp"

namespace spin::detail {

class Series;

struct Term {
  struct Number {
    std::complex<double> value;
    bool is_below_cut;  ///< -1 - 0i equals -1 + 0i, but has another logarithm
    bool operator==(const Number&) const = default;
  };

  /// A place in a list: of the unknowns, the slots, the functions of the degree, the matrices or
  /// the layers.
  struct Index {
    std::size_t index;
    bool is_complex = false;
    bool operator==(const Index&) const = default;
  };

  struct Noise {
    double wavelength;
    std::uint64_t seed;
    Factors factors{};  ///< that multiply it
    std::optional<long long>
        mirror{};  ///< if time runs backwards, step i has the noise of step mirror - i
    bool operator==(const Noise&) const = default;
  };

  /// An Input, a `by_layer` or an `in_time`, as it was written.
  struct Supplied {
    std::size_t index;
    DatumType type;
    bool is_in_time;
    bool operator==(const Supplied&) const = default;
  };
  /// One number or field of an `in_time`, or its derivative in time.
  struct Data {
    Series* series;
    std::size_t place;  ///< in a frame
    bool is_number, is_complex, is_rate = false;
    bool operator==(const Data&) const = default;
  };
  using Weights = std::vector<std::complex<double>>;

  TermKind kind;
  std::vector<TermId> operands{};

  /// What its kind needs: a call has a PointFunction, a field its values, a sum its Weights, and a
  /// degree_product its Factors.
  std::variant<std::monostate, Number, Index, Coordinate, SharedValues, Noise, PointFunction,
               Weights, Factors, Supplied, Data>
      detail{};

  template <class Detail>
  [[nodiscard]] const Detail& get() const {
    return std::get<Detail>(detail);
  }

  [[nodiscard]] const Operation& operation() const { return operation_of(kind); }
  [[nodiscard]] bool is_call() const { return operation().site == Operation::Site::call; }
  [[nodiscard]] bool is_comparison() const {
    return operation().shape == Operation::Shape::comparison;
  }

  /// Whether the row pass writes its operand, for the panel pass to transform.
  [[nodiscard]] bool is_staged() const {
    return kind == TermKind::staged || kind == TermKind::component;
  }

  /// Whether the panel pass computes it.
  [[nodiscard]] bool comes_from_modes() const {
    return operation().site == Operation::Site::modes ||
           operation().site == Operation::Site::components;
  }

  bool operator==(const Term&) const = default;
};

/// What follows from a term and its operands.
struct Traits {
  bool is_vector = false, is_complex = false, has_unknown = false, has_t = false;
  bool has_noise = false;  ///< which does not change within a step
  bool is_uniform = false;
  bool has_data = false;  ///< from an `in_time`, which also counts as t

  [[nodiscard]] bool changes() const { return has_unknown || has_t; }
};

/// One of the user's equations, or one layer of it.
struct Side {
  std::string name;
  TermId unknown;     ///< as written
  std::size_t first;  ///< its first scalar unknown; a vector has two, its curl and its divergence
  std::size_t place;  ///< in a state with its types erased
  bool is_vector, is_global;
  std::size_t group = 0,
              layer = 0;  ///< which of the user's equations it is, and which layer of that
  TermId whole = 0, linear = 0, rest = 0;  ///< its right-hand side, and the two parts of that
  TermId text = 0;                         ///< `rest`, in the form that is shown
};

/// The weights of a mix. See mix.hpp.
struct MixRow {
  std::vector<double> weights;
  bool narrows = false;  ///< its matrix has fewer rows than columns
  bool operator<(const MixRow& other) const {
    return std::tie(weights, narrows) < std::tie(other.weights, other.narrows);
  }
};

struct Graph {
  bool is_complex = false;
  std::size_t unknowns = 0;  ///< scalar ones; unknown i is term i
  std::size_t spatial = 0;   ///< how many of them are not global; those come first
  std::vector<Side> sides{};
  std::vector<Term> terms{};
  std::vector<Traits> traits{};  ///< by term

  std::vector<std::size_t> owners{};                       ///< the side of each unknown
  std::unordered_multimap<std::size_t, TermId> by_hash{};  ///< it may also list terms that are gone
  /// Copies share these, so that equal rows have one address.
  std::shared_ptr<std::set<MixRow>> mix_rows = std::make_shared<std::set<MixRow>>();

  /// Adds the first terms, which are the unknowns of `sides`.
  void add_unknowns();
  /// Finds or adds a term.
  TermId add(Term term);
  TermId number(std::complex<double> value);

  [[nodiscard]] bool is(TermId id, TermKind kind) const { return terms[id].kind == kind; }
  [[nodiscard]] bool is_number(TermId id) const { return is(id, TermKind::number); }
  [[nodiscard]] bool is_zero(TermId id) const { return value(id) == 0.0; }

  /// Nothing, unless it is a number.
  [[nodiscard]] std::optional<std::complex<double>> value(TermId id) const;

  /// The equation that has this scalar unknown.
  [[nodiscard]] const Side& side_of(std::size_t unknown) const { return sides[owners[unknown]]; }
  [[nodiscard]] bool is_of_vector(std::size_t unknown) const { return side_of(unknown).is_vector; }
  [[nodiscard]] bool has_vectors() const { return sides.size() < unknowns; }

  [[nodiscard]] bool has_layers() const {
    return !sides.empty() && sides.back().group + 1 < sides.size();
  }

  /// Raises the value of each scalar unknown to the largest among the layers of its kind, so that a
  /// layer that is nearly at rest is measured against the others. The last unknowns may be left
  /// out.
  void pool_layers(std::span<double> by_unknown) const;
};

void require_finite_coefficient(std::complex<double> value);

/// A sum, a difference, a constant multiple or a mix, as weights and operands. Any other term gives
/// none.
std::vector<std::pair<std::complex<double>, TermId>> as_combination(const Graph& graph, TermId id);

/// constant + Σ weight × variable, where the variables are t and the unknowns.
struct Affine {
  std::map<TermId, double> weights;
  double constant = 0;

  bool operator==(const Affine&) const = default;
};

/// Nothing, unless the term is of that form with real numbers.
std::optional<Affine> as_affine(const Graph& graph, TermId id);

/// Whether a vector is made of gradients alone, by sums and scalar multiples.
bool is_of_gradients(const Graph& graph, TermId vector);

}  // namespace spin::detail
