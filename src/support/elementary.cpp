#include <cmath>
#include <spin/support/elementary.hpp>

// glibc's libmvec names a function by its instruction set and lanes, as the x86-64 vector ABI does.
#if defined(SPIN_HAVE_LIBMVEC)
#define SPIN_FROM_LIBMVEC(name, arguments)                                                    \
  extern "C" void _ZGVbN2##arguments##_##name();                                              \
  extern "C" void _ZGVdN4##arguments##_##name();                                              \
  extern "C" void _ZGVeN8##arguments##_##name();                                              \
  const VectorFunction vector_##name {                                                        \
    { _ZGVbN2##arguments##_##name, _ZGVdN4##arguments##_##name, _ZGVeN8##arguments##_##name } \
  }
#else
#define SPIN_FROM_LIBMVEC(name, arguments) \
  const VectorFunction vector_##name {}
#endif

// Without errno to set, which is how spin is built, this loop is one instruction.
#define SPIN_SQRT(W, TARGET)                            \
  using Vector##W [[gnu::vector_size(8 * W)]] = double; \
  TARGET Vector##W sqrt_##W(Vector##W x) noexcept {     \
    for (int i = 0; i < W; ++i) x[i] = std::sqrt(x[i]); \
    return x;                                           \
  }

namespace spin::detail {
namespace {

using Erased = void (*)();

SPIN_SQRT(2, )
#if defined(__x86_64__)
SPIN_SQRT(4, SPIN_TARGET_4)
SPIN_SQRT(8, SPIN_TARGET_8)
#else
constexpr Erased sqrt_4 = nullptr, sqrt_8 = nullptr;
#endif

}  // namespace

const VectorFunction vector_sqrt{{reinterpret_cast<Erased>(sqrt_2),
                                  reinterpret_cast<Erased>(sqrt_4),
                                  reinterpret_cast<Erased>(sqrt_8)}};
SPIN_FROM_LIBMVEC(exp, v);
SPIN_FROM_LIBMVEC(log, v);
SPIN_FROM_LIBMVEC(pow, vv);
SPIN_FROM_LIBMVEC(sin, v);
SPIN_FROM_LIBMVEC(cos, v);
SPIN_FROM_LIBMVEC(tan, v);
SPIN_FROM_LIBMVEC(sinh, v);
SPIN_FROM_LIBMVEC(cosh, v);
SPIN_FROM_LIBMVEC(tanh, v);

}  // namespace spin::detail
