// Counts and times of the kinds of work in a step, for the benchmark and the paper's cost table.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>

namespace spin::detail {

enum class Work { fft, kernel, solve, product, exchange };

struct Profile {
  struct Entry {
    std::size_t count = 0;
    double seconds = 0;
  };

  Entry& operator[](Work work) { return entries[static_cast<std::size_t>(work)]; }

  std::array<Entry, 5> entries{};
};

/// Where this thread records its work. Null, and so free, unless a benchmark sets it.
inline thread_local Profile* active_profile = nullptr;

/// Records one piece of work: the FFT of a line or a panel, a line of the kernel, or a solve or
/// product on a panel.
class Timed {
  using Clock = std::chrono::steady_clock;

 public:
  explicit Timed(Work work)
      : entry_(active_profile != nullptr ? &(*active_profile)[work] : nullptr) {
    if (entry_ != nullptr) start_ = Clock::now();
  }
  ~Timed() {
    if (entry_ == nullptr) return;
    ++entry_->count;
    entry_->seconds += std::chrono::duration<double>(Clock::now() - start_).count();
  }
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;

 private:
  Profile::Entry* entry_;
  Clock::time_point start_;
};

}  // namespace spin::detail
