// The tables of vector functions.
#include <cmath>
#include <spin/support/elementary.hpp>

// name_W, as a loop over the lanes. spin is built without errno, so sqrt's is one instruction.
#define SPIN_LOOP_v(name, W)                            \
  (Vector##W x) noexcept {                              \
    for (int i = 0; i < W; ++i) x[i] = std::name(x[i]); \
    return x;                                           \
  }
#define SPIN_LOOP_vv(name, W)                                 \
  (Vector##W x, Vector##W y) noexcept {                       \
    for (int i = 0; i < W; ++i) x[i] = std::name(x[i], y[i]); \
    return x;                                                 \
  }
#define SPIN_LOOP(name, arguments, W) static Vector##W name##_##W SPIN_LOOP_##arguments(name, W)
#define SPIN_ERASED(function) reinterpret_cast<void (*)()>(function)

#if defined(__x86_64__)
#define SPIN_BY_LOOPS(name, arguments)                                                    \
  SPIN_LOOP(name, arguments, 2)                                                           \
  SPIN_TARGET_4 SPIN_LOOP(name, arguments, 4) SPIN_TARGET_8 SPIN_LOOP(name, arguments, 8) \
      const VectorFunction vector_##name {                                                \
    { SPIN_ERASED(name##_2), SPIN_ERASED(name##_4), SPIN_ERASED(name##_8) }               \
  }
#else
#define SPIN_BY_LOOPS(name, arguments) \
  SPIN_LOOP(name, arguments, 2)        \
  const VectorFunction vector_##name { \
    { SPIN_ERASED(name##_2) }          \
  }
#endif

// glibc's libmvec names a function by its instruction set and lanes, as the x86-64 vector ABI does.
#if defined(SPIN_HAVE_LIBMVEC)
#define SPIN_BEST(name, arguments)                                                            \
  extern "C" void _ZGVbN2##arguments##_##name();                                              \
  extern "C" void _ZGVdN4##arguments##_##name();                                              \
  extern "C" void _ZGVeN8##arguments##_##name();                                              \
  const VectorFunction vector_##name {                                                        \
    { _ZGVbN2##arguments##_##name, _ZGVdN4##arguments##_##name, _ZGVeN8##arguments##_##name } \
  }
#else
#define SPIN_BEST SPIN_BY_LOOPS
#endif

namespace spin::detail {

SPIN_BY_LOOPS(sqrt, v);
SPIN_BEST(exp, v);
SPIN_BEST(log, v);
SPIN_BEST(pow, vv);
SPIN_BEST(sin, v);
SPIN_BEST(cos, v);
SPIN_BEST(tan, v);
SPIN_BEST(sinh, v);
SPIN_BEST(cosh, v);
SPIN_BEST(tanh, v);

}  // namespace spin::detail
