// Clocks and memory gauges.
#pragma once

#include <cstring>
#include <functional>
#include <type_traits>
#include <vector>

namespace bench {

using Work = std::function<void()>;

double seconds_of(const Work& work);

/// The median time of each piece of work. They take turns, for at least three rounds and
/// `duration` seconds, so that the machine's moods fall on all alike.
std::vector<double> medians(const std::vector<Work>& works, double duration);
inline double median(const Work& work, double duration) { return medians({work}, duration)[0]; }

/// Of this process, in bytes.
double peak_memory();
double present_memory();

void run_in_child(void* result, std::size_t size, const Work& work);

/// The result of `work` in a process of its own, which has its own peak memory and FFTW wisdom.
template <class F>
auto isolated(const F& work) {
  decltype(work()) result{};
  static_assert(std::is_trivially_copyable_v<decltype(result)>);
  run_in_child(&result, sizeof result, [&] { result = work(); });
  return result;
}

}  // namespace bench
