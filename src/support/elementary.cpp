// The tables of vector functions.
#include <cmath>
#include <spin/support/elementary.hpp>

// Two lanes, one after the other. spin is built without errno, so sqrt's are one instruction.
#define SPIN_PAIR_v(name) \
  (Vector2 x) noexcept { return Vector2{std::name(x[0]), std::name(x[1])}; }
#define SPIN_PAIR_vv(name) \
  (Vector2 x, Vector2 y) noexcept { return Vector2{std::name(x[0], y[0]), std::name(x[1], y[1])}; }
#define SPIN_PORTABLE(name, arguments)                                                           \
  static Vector2 name##_of_pair SPIN_PAIR_##arguments(name) const VectorFunction vector_##name { \
    {                                                                                            \
      reinterpret_cast<void (*)()>(name##_of_pair)                                               \
    }                                                                                            \
  }

// glibc's libmvec names a function by its instruction set and lanes, as the x86-64 vector ABI does.
#if defined(SPIN_HAVE_LIBMVEC)
#define SPIN_BEST(name, arguments)                                                          \
  extern "C" void _ZGVbN2##arguments##_##name();                                            \
  extern "C" void _ZGVdN4##arguments##_##name();                                            \
  extern "C" void _ZGVeN8##arguments##_##name();                                            \
  const VectorFunction vector_##name {                                                      \
    {                                                                                       \
      _ZGVbN2##arguments##_##name, _ZGVdN4##arguments##_##name, _ZGVeN8##arguments##_##name \
    }                                                                                       \
  }
#else
#define SPIN_BEST SPIN_PORTABLE
#endif

namespace spin::detail {

SPIN_PORTABLE(sqrt, v);
SPIN_BEST(exp, v);
SPIN_BEST(log, v);
SPIN_BEST(pow, vv);
SPIN_BEST(sin, v);
SPIN_BEST(cos, v);
SPIN_BEST(tan, v);
SPIN_BEST(sinh, v);
SPIN_BEST(cosh, v);
SPIN_BEST(tanh, v);
SPIN_BEST(asin, v);
SPIN_BEST(acos, v);
SPIN_BEST(atan, v);
SPIN_BEST(atan2, vv);
SPIN_BEST(hypot, vv);
SPIN_BEST(erf, v);
SPIN_BEST(erfc, v);
SPIN_BEST(expm1, v);
SPIN_BEST(log1p, v);
SPIN_PORTABLE(floor, v);

}  // namespace spin::detail
