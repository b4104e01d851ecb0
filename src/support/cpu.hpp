// Settings of the CPU: the vector width, and the treatment of subnormal numbers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <spin/support/pack.hpp>

namespace spin::detail {

/// The widest packs that this CPU can run.
std::size_t widest_vector();

/// Overrides `vector_width` for the whole process, so that tests can compare the paths.
void set_vector_width(std::size_t width);

/// Treats subnormal numbers as zero on this thread while it lives. Decaying modes reach them,
/// and some CPUs are a hundred times slower there.
class FlushSubnormals {
 public:
  FlushSubnormals();
  ~FlushSubnormals();
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  std::uint64_t saved_;
};

}  // namespace spin::detail
