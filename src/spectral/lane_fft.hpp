// Four FFTs at a time, side by side in the rows of one array. Vectors run across them, so there are
// no transposes, and any length suits any width.
#pragma once

#include <cstdint>
#include <optional>
#include <type_traits>
#include <vector>

#include "spectral/fftw_plan.hpp"
#include "spectral/pairs.hpp"

namespace spin::detail {

/// Forward and unnormalised. A length with a prime factor above 7 is left to FFTW.
class LaneFft {
 public:
  static constexpr std::size_t row = 8;  ///< doubles

  LaneFft(std::size_t length, Planning planning);

  /// The doubles that `data` must have room for.
  [[nodiscard]] std::size_t size() const { return (by_fftw_ ? 2 : 1) * row * length_; }

  /// Calls `body<Z>()`, where a row is made of Zs.
  template <class Body>
  void with_packs(const Body& body) const {
    vectorised(
        [&]<std::size_t W>() SPIN_INLINE_LAMBDA {
          if (W == row || by_fftw_) return body.template operator()<Pack<W>>();
          body.template operator()<Own<W>>();
        },
        width_);
  }

  /// Where in `data` the inputs 0..length go. The last is the same as the first.
  [[nodiscard]] const std::uint32_t* places() const { return places_.data(); }

  /// Returns the outputs, which are somewhere in `data`, and in order.
  const double* run(double* data) const;

 private:
  template <std::size_t W>
  using Own = std::conditional_t<W == row, Pack<W>, Planes<W>>;

  /// Joins each `radix` neighbouring transforms of length `before` into one, in place.
  struct Pass {
    std::size_t radix, before;
    std::vector<double> twiddles;  // [k][r - 1][cos, sin] of 2πrk/(radix before)
  };

  void join(const Pass& pass, double* data, std::size_t rows) const;
  void run_passes(std::size_t count, double* data) const;

  std::size_t length_, width_;
  std::optional<FftwPlan> by_fftw_;
  std::vector<Pass> passes_;
  std::vector<std::uint32_t> places_;
};

}  // namespace spin::detail
