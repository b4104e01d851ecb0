// A pointwise operation with its types erased. Calls with the same kinds of operand share its code.
#pragma once

#include <spin/dsl/facts.hpp>

namespace spin::detail {

template <class Op, class Indices, bool... IsComplex>
struct Erased;

template <class Op, std::size_t... I, bool... IsComplex>
struct Erased<Op, std::index_sequence<I...>, IsComplex...> {
  template <Value... A>
  SPIN_INLINE static auto apply(const void* callable, const A&... operands) {
    if constexpr (is_user_function<Op>) {
      return by_lane(*static_cast<const typename Op::Callable*>(callable), operands...);
    } else {
      return Op{}(operands...);
    }
  }

  template <bool HasImag, Real R>
  SPIN_INLINE static auto value(const R& re, const R& im) {
    if constexpr (HasImag) {
      return Complex<R>{re, im};
    } else {
      return re;
    }
  }

  static std::complex<double> at_point(const void* callable, const std::complex<double>* operands) {
    return lane(apply(callable, value<IsComplex>(operands[I].real(), operands[I].imag())...), 0);
  }

  static void on_line(const void* callable, std::size_t count, const double* const* in,
                      double* const* out) {
    vectorised([&]<std::size_t W>() SPIN_INLINE_LAMBDA {
      const double *const re[] = {in[2 * I]...}, *const im[] = {in[2 * I + 1]...};
      double *const out_re = out[0], *const out_im = out[1];
      for (std::size_t at = 0, end = count; at < end; at += W) {
        const auto result = apply(
            callable, value<IsComplex>(Pack<W>::load(re[I] + at), Pack<W>::load(im[I] + at))...);
        math::real(result).store(out_re + at);
        if constexpr (is_complex) result.im.store(out_im + at);
      }
    });
  }

  static constexpr bool is_complex = result_of<Op, true, IsComplex...>().is_complex;
};

template <bool OnLines, class Op, bool... IsComplex>
PointFunction point_function() {
  using Code = Erased<Op, std::make_index_sequence<sizeof...(IsComplex)>, IsComplex...>;
  PointFunction function{.at_point = Code::at_point, .is_complex = Code::is_complex};
  if constexpr (OnLines) function.on_line = Code::on_line;
  return function;
}

}  // namespace spin::detail
