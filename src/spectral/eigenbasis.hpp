// The eigenvectors of the discrete Laplacian: L = V Λ V⁻¹, for each k and each parity of j.
#pragma once

#include "spectral/transform.hpp"

namespace spin::detail {

/// In the eigenbasis a panel keeps its shape: entry (j, k) belongs to an eigenvector made of the
/// modes with that k and that parity of j.
class Eigenbasis {
 public:
  /// Takes O(nm³) time, and `bytes(layout)` of memory.
  explicit Eigenbasis(const Transform& transform);
  static double bytes(const Layout& layout);

  /// V⁻¹ and V, on one part of a panel. Neither works in place.
  void enter(size_t panel, const double* modes, double* out) const;
  void leave(size_t panel, const double* x, double* modes) const;

  /// They are real and not positive.
  [[nodiscard]] double eigenvalue(size_t j, size_t k) const {
    return eigenvalues_.data()[place(j, k)];
  }

 private:
  void decompose(size_t k, size_t parity);
  void multiply(const Buffer& matrices, size_t panel, const double* x, double* out) const;
  [[nodiscard]] size_t place(size_t j, size_t k) const;
  [[nodiscard]] size_t offset(size_t panel, size_t parity) const;

  const Layout* layout_;
  size_t order_;              // of a block, padded
  Buffer vectors_, inverse_;  // [panel][parity][row / 4][column][row % 4][k]
  Buffer eigenvalues_;        // [panel][j][k]
};

}  // namespace spin::detail
