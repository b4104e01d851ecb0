#include "support/cpu.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <string_view>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "support/message.hpp"

namespace spin::detail {
namespace {

#if defined(__x86_64__)
constexpr std::uint64_t flush_bits = 0x8040;  // flush to zero, denormals are zero
std::uint64_t control_word() { return _mm_getcsr(); }
void set_control_word(std::uint64_t word) { _mm_setcsr(static_cast<unsigned>(word)); }
#elif defined(__aarch64__)
constexpr std::uint64_t flush_bits = 1U << 24U;
std::uint64_t control_word() {
  std::uint64_t word = 0;
  asm volatile("mrs %0, fpcr" : "=r"(word));
  return word;
}
void set_control_word(std::uint64_t word) { asm volatile("msr fpcr, %0" : : "r"(word)); }
#else
constexpr std::uint64_t flush_bits = 0;
std::uint64_t control_word() { return 0; }
void set_control_word(std::uint64_t) {}
#endif

std::size_t initial_width() {
  const char* setting = std::getenv("SPIN_VECTOR_WIDTH");
  const std::string_view asked = setting != nullptr && *setting != '\0' ? setting : "8";
  if (asked != "2" && asked != "4" && asked != "8") {
    fail("SPIN_VECTOR_WIDTH is '", asked, "'; set it to 2, 4 or 8, or unset it");
  }
  return std::min(widest_vector(), static_cast<std::size_t>(asked[0] - '0'));
}

std::atomic<std::size_t>& chosen_width() {
  static std::atomic<std::size_t> width = initial_width();
  return width;
}

}  // namespace

std::size_t widest_vector() {
#if defined(__x86_64__)
  __builtin_cpu_init();
#if defined(SPIN_EMULATE_WIDEST)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 8;
#endif
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) return 8;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 4;
#endif
  return 2;
}

std::size_t vector_width() { return chosen_width().load(std::memory_order_relaxed); }

void set_vector_width(std::size_t width) { chosen_width() = std::min(width, widest_vector()); }

FlushSubnormals::FlushSubnormals() : saved_(control_word()) {
  set_control_word(saved_ | flush_bits);
}

FlushSubnormals::~FlushSubnormals() { set_control_word(saved_); }

}  // namespace spin::detail
