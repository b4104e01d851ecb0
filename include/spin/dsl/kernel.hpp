// The fused kernel: trees evaluated over a line of points, a pack at a time.
#pragma once

#include <spin/dsl/facts.hpp>

namespace spin::detail {

/// The unknowns of a system, in the order of its equations.
template <int... Ids>
struct Order {
  template <int Id>
  static constexpr std::size_t position = [] {
    std::size_t before = 0;
    static_cast<void>(((Id != Ids && ++before != 0) && ...));
    return before;
  }();
};

/// W points of a line, from double `at` on.
template <std::size_t W, bool IsComplex, class Unknowns>
struct LinePoints {
  using Part = Pack<W>;
  static constexpr Reading reading{IsComplex, true};
  static constexpr std::size_t doubles = IsComplex ? 2 * W : W;

  const KernelLine& line;
  std::size_t at;

  /// A complex line holds pairs, which come apart in an order that `write` undoes.
  template <bool ValueIsComplex>
  [[nodiscard]] SPIN_INLINE auto read(TermId term) const {
    const Part low = Part::load(line.in[term] + at);
    if constexpr (!IsComplex) {
      return low;
    } else {
      const Part high = Part::load(line.in[term] + at + W);
      if constexpr (ValueIsComplex) {
        return Complex<Part>{firsts(low, high), seconds(low, high)};
      } else {
        return firsts(low, high);
      }
    }
  }

  template <int Id>
  [[nodiscard]] SPIN_INLINE auto unknown() const {
    return read<IsComplex>(Unknowns::template position<Id>);
  }

  template <Coordinate Kind>
  [[nodiscard]] SPIN_INLINE Part symbol(const Symbol<Kind>& node) const {
    return Kind == Coordinate::t ? Part::all(line.t) : read<false>(node.term);
  }

  template <class Node>
  [[nodiscard]] SPIN_INLINE std::complex<double> number(const Node& node) const {
    return {line.in[node.term][0], line.in[node.term][1]};
  }

  template <Value V>
  SPIN_INLINE void write(std::size_t output, const V& value) const {
    double* to = line.out[output] + at;
    if constexpr (IsComplex) {
      firsts(math::real(value), math::imag(value)).store(to);
      seconds(math::real(value), math::imag(value)).store(to + W);
    } else {
      value.store(to);
    }
  }
};

/// One point, for sampling.
struct SpherePoint {
  using Part = double;
  double x, y, z;

  template <Coordinate Kind>
  [[nodiscard]] double symbol(const Symbol<Kind>&) const {
    if constexpr (Kind == Coordinate::latitude) return std::atan2(z, std::hypot(x, y));
    return Kind == Coordinate::x ? x : Kind == Coordinate::y ? y : z;
  }

  template <class Node>
  [[nodiscard]] std::complex<double> number(const Node& node) const {
    return node.supply->value.numbers[0];
  }
};

template <class Points>
SPIN_INLINE auto value_of(const Zero&, const Points&) {
  return spread<typename Points::Part>(0);
}

template <Scalar T, class Points>
SPIN_INLINE auto value_of(const Constant<T>& node, const Points&) {
  using Part = typename Points::Part;
  if constexpr (is_complex<T>) {
    return Complex<Part>{spread<Part>(node.value.real()), spread<Part>(node.value.imag())};
  } else {
    return spread<Part>(node.value);
  }
}

template <int Id, class Points>
SPIN_INLINE auto value_of(const Variable<Id>&, const Points& points) {
  return points.template unknown<Id>();
}

template <Coordinate Kind, class Points>
SPIN_INLINE auto value_of(const Symbol<Kind>& node, const Points& points) {
  return points.symbol(node);
}

template <Scalar T, class Points>
SPIN_INLINE auto value_of(const Coefficient<T>& node, const Points& points) {
  return points.template read<is_complex<T>>(node.term);
}

template <DatumType Type, bool InTime, class Points>
SPIN_INLINE auto value_of(const Supplied<Type, InTime>& node, const Points& points) {
  if constexpr (!is_constant<Supplied<Type, InTime>>) {
    return points.template read<Type.is_complex>(node.term);
  } else if constexpr (Type.is_complex) {
    return value_of(Constant<std::complex<double>>{points.number(node)}, points);
  } else {
    return value_of(Constant<double>{points.number(node).real()}, points);
  }
}

template <class Op, std::size_t... I, class... N, class Points>
SPIN_INLINE auto apply_to(const Op& op, const Operands<std::index_sequence<I...>, N...>& operands,
                          const Points& points) {
  return op(value_of(operand<I>(operands), points)...);
}

template <Pointwise Op, class... N, class Points>
SPIN_INLINE auto value_of(const Call<Op, N...>& call, const Points& points) {
  return apply_to(call.op, call.operands, points);
}

/// Writes one output for each tree. All are computed before any is written.
template <bool IsComplex, class Unknowns, class... N>
class FusedKernel final : public Kernel {
 public:
  explicit FusedKernel(const N&... trees) : trees_{{trees}...} {}

  void run(const KernelLine& whole_line) const override {
    vectorised([&]<std::size_t W>() SPIN_INLINE_LAMBDA {
      using Points = LinePoints<W, IsComplex, Unknowns>;
      const KernelLine line = whole_line;
      const auto& trees = trees_;
      for (std::size_t at = 0; at < line.size; at += Points::doubles) {
        const Points points{line, at};
        const auto write = [&](const auto&... values) SPIN_INLINE_LAMBDA {
          std::size_t output = 0;
          (points.write(output++, values), ...);
        };
        apply_to(write, trees, points);
      }
    });
  }

 private:
  Operands<std::index_sequence_for<N...>, N...> trees_;
};

}  // namespace spin::detail
