// Both transforms of a grid, with the threads that run them.
#pragma once

#include <span>
#include <vector>

#include "spectral/columns.hpp"
#include "spectral/rows.hpp"

namespace spin::detail {

/// One buffer for each thread.
class Scratch {
 public:
  Scratch() = default;
  Scratch(size_t threads, size_t size) {
    for (size_t i = 0; i < threads; ++i) buffers_.emplace_back(size);
  }
  double* operator[](size_t thread) { return buffers_[thread].data(); }

 private:
  std::vector<Buffer> buffers_;
};

/// For each row, the highest wavenumber to keep. Empty keeps them all.
using Filter = std::span<const size_t>;

/// A panel, and the thread that has it.
struct Task {
  size_t panel, thread;
};

class Transform {
 public:
  /// `threads` is an upper limit, or 0 for OpenMP's default. `layout` must outlive this.
  explicit Transform(const Layout& layout, size_t threads = 0,
                     Planning planning = Planning::estimated);

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] size_t threads() const { return threads_; }
  [[nodiscard]] const RowTransform& rows() const { return rows_; }

  /// The panel pass: shares this rank's panels among the threads.
  void for_panels(FunctionRef<void(Task)> work) const;

  /// Of one part of a panel.
  void forward(Task task, const double* mixed, double* modes, Parity parity = Parity::natural);
  void inverse(Task task, const double* modes, double* mixed, Parity parity = Parity::natural,
               const double* row_factors = nullptr);

  /// Of a line.
  double forward(size_t thread, double* values, const Line& to, Filter filter);
  double inverse(size_t thread, const Line& from, double* values);

  /// From a whole field's values, [my row][λ][part], by way of `mixed`, to the parts of `modes`
  /// from `first` on.
  void analyse(const double* values, Mixed& mixed, Modes& modes, size_t first, Filter filter = {},
               Parity parity = Parity::natural);

  /// The first half of that.
  void to_mixed(const double* values, Mixed& mixed, Filter filter);

  /// Makes the parts of `modes` from `first` on ready for the row pass.
  void to_mixed(const Modes& modes, size_t first, Mixed& mixed);

  /// The values of a field that is ready for the row pass.
  void to_values(const Mixed& mixed, double* values);

 private:
  const Layout* layout_;
  size_t threads_;
  RowTransform rows_;
  ColumnTransform columns_;
  Scratch scratch_, line_;
};

/// Copies line i of a field with one or two parts out of its values, as the pairs (a, b).
void read_line(const Layout& layout, const double* values, size_t parts, size_t i, double* line);
void write_line(const Layout& layout, const double* line, size_t parts, size_t i, double* values);

}  // namespace spin::detail
