// The seam between the templates and the compiled library: a plain description of a problem.
#pragma once

#include <complex>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <spin/dsl/operations.hpp>
#include <spin/dsl/supply.hpp>
#include <string>
#include <vector>

namespace spin::detail {

/// A term's place in its Problem. If all the unknowns are scalars, unknown i is term i.
using TermId = std::size_t;

/// What a kernel works on: `size` doubles, a multiple of 16, from each term that it reads. They
/// are the pairs (re, im) in a complex problem. An output may be the same memory as an input. Of an
/// Input or a `by_layer` that is a number, there is just one pair.
struct KernelLine {
  std::size_t size;
  const double* const* in;  // by TermId
  double* const* out;
  double t;
};

class Kernel {
 public:
  virtual ~Kernel() = default;
  virtual void run(const KernelLine& line) const = 0;
};

/// A pointwise operation, for the library to call.
struct PointFunction {
  using Number = std::complex<double>;
  Number (*at_point)(const void* callable, const Number* operands) = nullptr;

  /// On `count` points, a multiple of 8. Each operand is two arrays, its real and imaginary parts,
  /// and so is the result. A callable in a fused kernel leaves this out.
  void (*on_line)(const void* callable, std::size_t count, const double* const* in,
                  double* const* out) = nullptr;

  std::shared_ptr<const void> callable{};  ///< the user's
  const void* identity = nullptr;          ///< the same for equal callables
  bool is_complex = false;                 ///< its result

  Number operator()(const Number* operands) const { return at_point(callable.get(), operands); }

  bool operator==(const PointFunction& other) const {
    return identity == other.identity && is_complex == other.is_complex;
  }
};

/// What multiplies the part of each degree.
struct DegreeFunction {
  enum class Kind { by_degree, convolve, frac_lap, helmholtz };

  Kind kind;
  bool is_complex = false;
  std::complex<double> parameter{};  ///< of the last two

  // Of the first two.
  std::complex<double> (*call)(const void* callable, double x) = nullptr;
  std::shared_ptr<const void> callable{};
  const void* identity = nullptr;
  SharedSupply input{};  ///< that gives the parameter, if one does
};

enum class Coordinate { x, y, z, t, latitude, longitude, cos_lambda, sin_lambda, sin_theta };

/// `name` is null for the usual u, v, w, u3, u4, ...
struct UnknownName {
  int id;
  const char* name;
  StateKind kind;
};

struct WrittenEquation;

/// A right-hand side A(Δ)u + N(u, t), as the templates have split it.
struct SplitSide {
  TermId whole, linear, rest;
};

/// Takes equations from the templates, a term at a time. Equal terms are stored, and so computed,
/// once. Copies share the terms.
class Problem {
 public:
  Problem(bool is_complex, std::initializer_list<UnknownName> unknowns);

  /// One that the library has derived from another.
  explicit Problem(std::shared_ptr<WrittenEquation> written) : written_(std::move(written)) {}

  /// Of the equation at this position.
  [[nodiscard]] TermId unknown(std::size_t position) const;

  TermId number(std::complex<double> value);
  TermId coordinate(Coordinate which);
  TermId field(const SharedValues& values);
  TermId vector_field(const SharedValues& east, const SharedValues& north);
  TermId noise(double wavelength, std::uint64_t seed);

  /// With the library's loop. Bit k of `complex_operands` says that the type of operand k is
  /// complex, as a number's can be even when its value is real.
  TermId call(TermKind kind, std::initializer_list<TermId> operands, unsigned complex_operands);
  TermId call(TermKind kind, std::initializer_list<TermId> operands, const PointFunction& function);

  TermId apply(TermKind kind, std::initializer_list<TermId> operands);
  TermId by_degree(const DegreeFunction& given, TermId operand);
  TermId supplied(const SharedSupply& supply);
  TermId layer(TermId operand, long long k);
  /// `across`, or `helmholtz` with a matrix.
  TermId with_matrix(TermKind kind, const std::shared_ptr<const LayerMatrix>& matrix,
                     TermId operand);

  /// One for each unknown.
  void set_equations(std::initializer_list<SplitSide> sides);

  /// Those of the start. Without this call, no unknown has layers.
  void set_layers(const LayerCounts& layers);
  /// If N is pointwise, the kernel that computes all of it. The problem takes it over.
  void set_kernel(const Kernel* kernel);

  /// The split, for people.
  [[nodiscard]] std::string describe() const;

  [[nodiscard]] std::shared_ptr<const WrittenEquation> written() const { return written_; }

 private:
  std::shared_ptr<WrittenEquation> written_;
};

/// The values of a term of a problem with no unknown: for each layer, one field, or east and north.
std::vector<SharedValues> sample_term(const Problem& problem, TermId term, bool is_complex,
                                      const Grid& grid);

/// That of the first field in the problem, which has one.
const Grid& grid_in(const Problem& problem);

}  // namespace spin::detail
