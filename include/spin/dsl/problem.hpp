// The seam between the templates and the compiled library: a plain description of a problem.
#pragma once

#include <complex>
#include <initializer_list>
#include <memory>
#include <spin/field/field.hpp>
#include <string>
#include <vector>

namespace spin::detail {

/// A term's place in Problem::terms. Unknown i is term i.
using TermId = std::size_t;

/// What a kernel works on: `size` doubles, a multiple of 16, from each term that it reads. They
/// are the pairs (re, im) in a complex problem. An output may be the same memory as an input.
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

/// A pointwise operation at one point, for the library's own analysis of an equation.
struct PointFunction {
  using Number = std::complex<double>;
  Number (*call)(const void* callable, const Number* operands) = nullptr;
  const void* callable = nullptr;  ///< the user's, which a kernel keeps alive

  Number operator()(const Number* operands) const { return call(callable, operands); }

  /// Terms are told apart by their names and identities.
  bool operator==(const PointFunction&) const { return true; }
};

enum class TermKind {
  unknown,
  number,
  x,
  y,
  z,
  t,
  field,
  call,     ///< a pointwise function of its operands
  staged,   ///< its operand, computed by a kernel of its own so that it can be transformed
  lap,      ///< this and the rest are read by kernels, but computed from modes
  inv_lap,  //
  south,    ///< f_θ
  east,     ///< f_λ / sin θ
};

/// `name` is null for the usual u, v, w, u3, u4, ...
struct UnknownName {
  int id;
  const char* name;
};

/// Equations u_t = A(Δ) u + N(u, t). Equal terms of N are stored, and so transformed, once.
class Problem {
 public:
  Problem(bool is_complex, std::initializer_list<UnknownName> unknowns);
  Problem(Problem&& other) noexcept;
  ~Problem();

  TermId number(std::complex<double> value);
  TermId symbol(TermKind kind);
  TermId field(const SharedValues& values);

  /// `identity` tells apart functions that have the same name.
  TermId call(const char* name, std::initializer_list<TermId> operands, const void* identity,
              PointFunction function);

  /// A lap, inv_lap, south or east of `operand`. Takes ownership of the operand's kernel.
  TermId transformed(TermKind kind, TermId operand, const Kernel* kernel);

  /// Adds `value` Δ^power (unknown `column`) to the equation for unknown `row`.
  void add_linear(std::size_t row, std::size_t column, std::size_t power,
                  std::complex<double> value);

  /// Sets N: a term for each equation, and the kernel that computes them all, which it takes.
  void set_explicit(std::initializer_list<TermId> roots, const Kernel* kernel);

  /// The split, for people.
  [[nodiscard]] std::string describe() const;

  struct Data;
  [[nodiscard]] const Data& data() const { return *data_; }

 private:
  std::unique_ptr<Data> data_;
};

}  // namespace spin::detail
