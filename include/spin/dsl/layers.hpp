// Operations between the layers of an unknown. All other operations act on each layer.
//
// Of a std::vector of fields, `across` and `helmholtz` give another.
#pragma once

#include <spin/dsl/derivatives.hpp>

namespace spin {
namespace detail {

template <class M>
using EntryOf = std::remove_cvref_t<decltype(std::declval<const M&>()(
    std::declval<const M&>().rows(), std::declval<const M&>().cols()))>;

template <class M>
concept AMatrix = Number<EntryOf<M>>;

template <class A>
concept LayersOfFields = is_layered<A> && OneField<typename A::value_type>;

enum class MatrixPart { real, imaginary };

template <AMatrix M>
std::shared_ptr<const LayerMatrix> layer_matrix(const M& matrix, MatrixPart part) {
  // Eigen would work out a product afresh for each of its entries.
  const auto& plain = [&]() -> decltype(auto) {
    if constexpr (requires { matrix.eval(); }) {
      return matrix.eval();
    } else {
      return (matrix);
    }
  }();
  const auto rows = matrix.rows();
  const auto columns = matrix.cols();
  LayerMatrix copy{static_cast<std::size_t>(rows), static_cast<std::size_t>(columns)};
  for (std::remove_const_t<decltype(rows)> i = 0; i < rows; ++i) {
    for (std::remove_const_t<decltype(columns)> j = 0; j < columns; ++j) {
      const std::complex<double> entry = static_cast<Promoted<EntryOf<M>>>(plain(i, j));
      copy.entries.push_back(part == MatrixPart::real ? entry.real() : entry.imag());
    }
  }
  return std::make_shared<const LayerMatrix>(std::move(copy));
}

}  // namespace detail

/// A coefficient with a number, a Field or a VectorField for each layer.
template <detail::OneLayer T>
[[nodiscard]] auto by_layer(const std::vector<T>& values) {
  constexpr detail::DatumType type = detail::datum_type<std::vector<T>>;
  return detail::terminal(
      detail::Supplied<type, false>{detail::layer_supply(type, detail::datum_of(values))});
}

template <detail::OneLayer T>
[[nodiscard]] auto by_layer(std::initializer_list<T> values) {
  return by_layer(std::vector<T>(values));
}

/// Layer k, counted from 0.
template <detail::Symbolic A>
[[nodiscard]] auto layer(const A& a, std::integral auto k) {
  return detail::call_expression(detail::LayerOp{static_cast<long long>(k)}, a);
}

/// Layer i is Σ matrix(i, j) a_j. The matrix has `rows()`, `cols()` and `(i, j)`, and is copied.
template <detail::AMatrix M, detail::Symbolic A>
[[nodiscard]] auto across(const M& matrix, const A& a) {
  using detail::MatrixPart;
  const auto by = [&](MatrixPart part) {
    return detail::call_expression(
        detail::MatrixOp<detail::TermKind::across>{detail::layer_matrix(matrix, part)}, a);
  };
  if constexpr (detail::is_complex<detail::EntryOf<M>>) {
    return by(MatrixPart::real) + std::complex(0.0, 1.0) * by(MatrixPart::imaginary);
  } else {
    return by(MatrixPart::real);
  }
}

/// The ψ with Δψ + across(matrix, ψ) = a. Its mean has no part along a null vector of the matrix.
template <detail::Symbolic A, detail::AMatrix M>
[[nodiscard]] auto helmholtz(const A& a, const M& matrix) {
  if constexpr (detail::is_complex<detail::EntryOf<M>>) {
    return detail::terminal(detail::Faulty<detail::Fault::complex_stretching>{});
  } else {
    return detail::call_expression(
        detail::MatrixOp<detail::TermKind::layered_helmholtz>{
            detail::layer_matrix(matrix, detail::MatrixPart::real)},
        a);
  }
}

template <detail::AMatrix M, detail::LayersOfFields A>
[[nodiscard]] auto across(const M& matrix, const A& layers) {
  const auto expression = across(matrix, by_layer(layers));
  return sample(layers[0].grid(), expression);
}

template <detail::LayersOfFields A, detail::AMatrix M>
[[nodiscard]] auto helmholtz(const A& layers, const M& matrix) {
  const auto expression = helmholtz(by_layer(layers), matrix);
  return sample(layers[0].grid(), expression);
}

}  // namespace spin
