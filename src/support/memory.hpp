// Large arrays.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "support/memory_guard.hpp"

namespace spin::detail {

/// Doubles that start as zero, aligned to a cache line. A large buffer sits on huge pages, and
/// costs no memory until it is touched.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size);

  [[nodiscard]] double* data() { return data_.get(); }
  [[nodiscard]] const double* data() const { return data_.get(); }
  [[nodiscard]] std::size_t size() const { return data_ ? size_ : 0; }
  [[nodiscard]] std::span<double> span() { return {data(), size()}; }
  [[nodiscard]] std::span<const double> span() const { return {data(), size()}; }

 private:
  struct Release {
    void* mapping;
    std::size_t mapped_bytes;
    void operator()(double* data) const;
  };

  std::unique_ptr<double, Release> data_{nullptr, Release{nullptr, 0}};
  std::size_t size_ = 0;
};

constexpr std::size_t round_up(std::size_t size, std::size_t multiple) {
  return (size + multiple - 1) / multiple * multiple;
}

}  // namespace spin::detail
