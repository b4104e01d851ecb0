// W doubles in one register, and the choice of W for the CPU at run time.
//
// Code written over Pack<W> is marked SPIN_INLINE, so that it takes the instruction set of the
// function it lands in. `vectorised` holds one such function for each W. No -march is needed.
#pragma once

#include <cstddef>
#include <utility>

#define SPIN_INLINE [[gnu::always_inline]] inline
#define SPIN_INLINE_LAMBDA __attribute__((always_inline))
#define SPIN_UNROLL _Pragma("GCC unroll 16")

#if defined(__x86_64__)
#define SPIN_TARGET_4 [[gnu::target("avx2,fma")]]
#if defined(SPIN_EMULATE_WIDEST)  // for tests: the packs of AVX-512, in the registers of AVX2
#define SPIN_TARGET_8 SPIN_TARGET_4
#else
#define SPIN_TARGET_8 [[gnu::target("avx2,fma,avx512f,avx512dq,prfchw")]]
#endif
#else
#define SPIN_TARGET_4
#define SPIN_TARGET_8
#endif

namespace spin::detail {

/// 8 with AVX-512, 4 with AVX2, else 2. The environment variable SPIN_VECTOR_WIDTH lowers it.
std::size_t vector_width();

// g++ ignores a vector size that depends on a template parameter, so each width is spelt out. It
// also takes broadcasts and comparisons apart unless they are written for the instruction set.
template <std::size_t W>
struct Lanes;
#define SPIN_LANES(W, TARGET)                                                            \
  template <>                                                                            \
  struct Lanes<W> {                                                                      \
    using Raw [[gnu::vector_size(8 * W), gnu::aligned(8)]] = double;                     \
    using Mask [[gnu::vector_size(8 * W)]] = long long;                                  \
    TARGET static void fill(Raw& to, double x) { to = x - Raw{}; }                       \
    TARGET static void lower(Raw& a, const Raw& b) { a = ((a < b) | (a != a)) ? a : b; } \
    TARGET static void choose(Raw& a, const Raw& b, const Raw& x, const Raw& y) {        \
      a = x <= y ? a : b;                                                                \
    }                                                                                    \
  }
SPIN_LANES(2, );
SPIN_LANES(4, SPIN_TARGET_4);
SPIN_LANES(8, SPIN_TARGET_8);
#undef SPIN_LANES

template <std::size_t W>
struct Pack {
  using Raw = typename Lanes<W>::Raw;
  Raw v;

  SPIN_INLINE static Pack load(const double* from) { return {*reinterpret_cast<const Raw*>(from)}; }
  SPIN_INLINE static Pack all(double x) {
    Pack result;
    Lanes<W>::fill(result.v, x);
    return result;
  }
  SPIN_INLINE void store(double* to) const { *reinterpret_cast<Raw*>(to) = v; }

  SPIN_INLINE friend Pack operator+(const Pack& a, const Pack& b) { return {a.v + b.v}; }
  SPIN_INLINE friend Pack operator-(const Pack& a, const Pack& b) { return {a.v - b.v}; }
  SPIN_INLINE friend Pack operator*(const Pack& a, const Pack& b) { return {a.v * b.v}; }
  SPIN_INLINE friend Pack operator/(const Pack& a, const Pack& b) { return {a.v / b.v}; }
  SPIN_INLINE friend Pack operator-(const Pack& a) { return {-a.v}; }
  SPIN_INLINE friend Pack operator*(double a, const Pack& b) { return all(a) * b; }

  /// These two keep a NaN from either side.
  SPIN_INLINE friend Pack lesser(const Pack& a, const Pack& b) {
    Pack result = a;
    Lanes<W>::lower(result.v, b.v);
    return result;
  }
  SPIN_INLINE friend Pack greater(const Pack& a, const Pack& b) { return -lesser(-a, -b); }

  /// x <= y ? a : b, in each lane.
  SPIN_INLINE friend Pack if_at_most(const Pack& x, const Pack& y, const Pack& a, const Pack& b) {
    Pack result = a;
    Lanes<W>::choose(result.v, b.v, x.v, y.v);
    return result;
  }

  SPIN_INLINE friend Pack magnitude(const Pack& a) {
    using Mask = typename Lanes<W>::Mask;
    return {
        reinterpret_cast<Raw>(reinterpret_cast<Mask>(a.v) & ~reinterpret_cast<Mask>(all(-0.0).v))};
  }

  [[nodiscard]] SPIN_INLINE double sum() const {
    double total = 0;
    for (std::size_t i = 0; i < W; ++i) total += v[i];
    return total;
  }
};

/// Lane i of the result is lane Pick(i) of the 2W lanes of a followed by b.
template <std::size_t (*Pick)(std::size_t), std::size_t W, std::size_t... I>
SPIN_INLINE Pack<W> shuffle(const Pack<W>& a, const Pack<W>& b, std::index_sequence<I...>) {
#if defined(__clang__)
  return {__builtin_shufflevector(a.v, b.v, Pick(I)...)};
#else
  return {__builtin_shuffle(a.v, b.v, typename Lanes<W>::Mask{Pick(I)...})};
#endif
}

template <std::size_t (*Pick)(std::size_t), std::size_t W>
SPIN_INLINE Pack<W> shuffle(const Pack<W>& a, const Pack<W>& b) {
  return shuffle<Pick>(a, b, std::make_index_sequence<W>{});
}

template <std::size_t W, std::size_t Half>
constexpr std::size_t pick_half(std::size_t i) {
  return i - i % 2 + Half + i % 2 * W;
}

/// (a0 b0 a2 b2 ...): with `seconds`, turns pairs (re im) into planes, and planes back into pairs.
template <std::size_t W>
SPIN_INLINE Pack<W> firsts(const Pack<W>& a, const Pack<W>& b) {
#if defined(__clang__)
  return shuffle<pick_half<W, 0>>(a, b);
#else
  // On doubles, g++ 12 can compile this as (a0 a0 a2 a2 ...). On integers it does not.
  using Mask = typename Lanes<W>::Mask;
  return [&]<std::size_t... I>(std::index_sequence<I...>) SPIN_INLINE_LAMBDA -> Pack<W> {
    return {reinterpret_cast<typename Pack<W>::Raw>(__builtin_shuffle(
        reinterpret_cast<Mask>(a.v), reinterpret_cast<Mask>(b.v), Mask{pick_half<W, 0>(I)...}))};
  }(std::make_index_sequence<W>{});
#endif
}

/// (a1 b1 a3 b3 ...)
template <std::size_t W>
SPIN_INLINE Pack<W> seconds(const Pack<W>& a, const Pack<W>& b) {
  return shuffle<pick_half<W, 1>>(a, b);
}

template <std::size_t Distance>
constexpr std::size_t pick_across(std::size_t i) {
  return i ^ Distance;
}

/// The sum of the lanes, in log W steps.
template <std::size_t W, std::size_t Distance = W / 2>
SPIN_INLINE double sum_by_halves(const Pack<W>& a) {
  if constexpr (Distance == 0) {
    return a.v[0];
  } else {
    return sum_by_halves<W, Distance / 2>(a + shuffle<pick_across<Distance>>(a, a));
  }
}

template <class Body>
SPIN_TARGET_8 [[gnu::flatten]] auto run_8_wide(const Body& body) {
  return body.template operator()<8>();
}

template <class Body>
SPIN_TARGET_4 [[gnu::flatten]] auto run_4_wide(const Body& body) {
  return body.template operator()<4>();
}

/// Calls `body<W>()`, a SPIN_INLINE_LAMBDA, by default with the widest packs that the CPU has.
template <class Body>
auto vectorised(const Body& body, [[maybe_unused]] std::size_t width = vector_width()) {
#if defined(__x86_64__)
  if (width == 8) return run_8_wide(body);
  if (width == 4) return run_4_wide(body);
#endif
  return body.template operator()<2>();
}

}  // namespace spin::detail
