// Functions of one number, applied to packs: by a vector maths library where there is one, and
// otherwise a lane at a time.
#pragma once

#include <complex>
#include <spin/support/complex.hpp>

namespace spin::detail {

/// A function's versions for 2, 4 and 8 lanes, with their types erased. The last two may be null.
struct VectorFunction {
  void (*versions[3])();
};

extern const VectorFunction vector_sqrt, vector_exp, vector_log, vector_pow, vector_sin, vector_cos,
    vector_tan, vector_sinh, vector_cosh, vector_tanh, vector_asin, vector_acos, vector_atan,
    vector_atan2, vector_hypot, vector_erf, vector_erfc, vector_expm1, vector_log1p, vector_floor;

using Vector2 [[gnu::vector_size(16)]] = double;

/// `f` on two lanes at a time, which every compiler passes in the same registers.
template <std::size_t W, std::same_as<Pack<W>>... Rest>
SPIN_INLINE void call_by_pairs(const VectorFunction& f, Pack<W>& x, const Rest&... rest) {
  using Function = Vector2 (*)(Vector2, decltype(Vector2{rest.v[0]})...) noexcept;
  for (std::size_t i = 0; i < W; i += 2) {
    const Vector2 pair = reinterpret_cast<Function>(f.versions[0])(
        Vector2{x.v[i], x.v[i + 1]}, Vector2{rest.v[i], rest.v[i + 1]}...);
    x.v[i] = pair[0];
    x.v[i + 1] = pair[1];
  }
}

/// x = f(x, rest...)
template <std::size_t W, std::same_as<Pack<W>>... Rest>
SPIN_INLINE void call_vector(const VectorFunction& f, Pack<W>& x, const Rest&... rest) {
  call_by_pairs(f, x, rest...);
}

// g++ passes a whole pack in a register from a function that is built for the instruction set.
// clang puts it on the stack, where the vector library does not look. `jump_to` tells the compiler
// that the call writes no memory, which a pointer to a function cannot.
#if defined(__x86_64__) && !defined(__clang__)
#define SPIN_CALL_VECTOR(W, TARGET)                                                                \
  using Vector##W [[gnu::vector_size(8 * W)]] = double;                                            \
  template <class... V>                                                                            \
  TARGET [[gnu::const, gnu::noinline]] Vector##W jump_by_pairs(const VectorFunction* f,            \
                                                               Vector##W x, V... rest) noexcept {  \
    Pack<W> result{x};                                                                             \
    call_by_pairs(*f, result, Pack<W>{rest}...);                                                   \
    return result.v;                                                                               \
  }                                                                                                \
  template <class... V>                                                                            \
  TARGET [[gnu::const, gnu::noinline]] Vector##W jump_to(const VectorFunction* f, Vector##W x,     \
                                                         V... rest) noexcept {                     \
    if (f->versions[W / 4] == nullptr) [[unlikely]]                                                \
      return jump_by_pairs(f, x, rest...);                                                         \
    return reinterpret_cast<Vector##W (*)(Vector##W, V...) noexcept>(f->versions[W / 4])(x,        \
                                                                                         rest...); \
  }                                                                                                \
  template <std::same_as<Pack<W>>... Rest>                                                         \
  TARGET inline void call_vector(const VectorFunction& f, Pack<W>& x, const Rest&... rest) {       \
    x.v = jump_to(&f, static_cast<Vector##W>(x.v), static_cast<Vector##W>(rest.v)...);             \
  }
SPIN_CALL_VECTOR(4, SPIN_TARGET_4)
SPIN_CALL_VECTOR(8, SPIN_TARGET_8)
#undef SPIN_CALL_VECTOR
#endif

template <class V>
struct ValueTraits {
  using Part = V;
  using Standard = double;
};
template <Real R>
struct ValueTraits<Complex<R>> {
  using Part = R;
  using Standard = std::complex<double>;
};

/// What an expression evaluates to: real or complex, one number or a pack.
template <class V>
concept Value = Real<typename ValueTraits<V>::Part>;

SPIN_INLINE double lane(double x, std::size_t) { return x; }
template <std::size_t W>
SPIN_INLINE double lane(const Pack<W>& x, std::size_t i) {
  return x.v[i];
}
template <Real R>
SPIN_INLINE std::complex<double> lane(const Complex<R>& z, std::size_t i) {
  return {lane(z.re, i), lane(z.im, i)};
}

SPIN_INLINE void set_lane(double& to, std::size_t, double x) { to = x; }
template <std::size_t W>
SPIN_INLINE void set_lane(Pack<W>& to, std::size_t i, double x) {
  to.v[i] = x;
}
template <Real R>
SPIN_INLINE void set_lane(Complex<R>& to, std::size_t i, std::complex<double> z) {
  set_lane(to.re, i, z.real());
  set_lane(to.im, i, z.imag());
}

/// Applies `f`, a function of doubles and std::complex, to each lane in turn.
template <class F, Value A, Value... Rest>
SPIN_INLINE auto by_lane(const F& f, const A& a, const Rest&... rest) {
  using R = typename ValueTraits<A>::Part;
  using Result = decltype(f(lane(a, 0), lane(rest, 0)...));
  constexpr bool real = std::is_arithmetic_v<std::remove_cvref_t<Result>>;
  using Standard = std::conditional_t<real, double, std::complex<double>>;
  std::conditional_t<real, R, Complex<R>> result{};
  for (std::size_t i = 0; i < width_of<R>; ++i) {
    set_lane(result, i, static_cast<Standard>(f(lane(a, i), lane(rest, i)...)));
  }
  return result;
}

/// As `by_lane`, but real packs go to `vector`.
template <class F, Value A, Value... Rest>
SPIN_INLINE auto elementary(const VectorFunction& vector, const F& f, const A& a,
                            const Rest&... rest) {
  if constexpr (is_pack<A> && (is_pack<Rest> && ...)) {
    A result = a;
    call_vector(vector, result, rest...);
    return result;
  } else {
    return by_lane(f, a, rest...);
  }
}

}  // namespace spin::detail
