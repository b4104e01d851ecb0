#include "spectral/transform.hpp"

#include <algorithm>

#include "support/threads.hpp"

namespace spin::detail {
namespace {

// How far row b of a real field's line i is from its row a.
size_t second_row(const Layout& layout, size_t i) {
  return 2 * i + 1 < layout.my_rows.count ? layout.n : 0;
}

}  // namespace

void write_line(const Layout& layout, const double* line, size_t parts, size_t i, double* values) {
  double* a = values + 2 * i * layout.n;
  if (parts == 2) {
    std::copy_n(line, 2 * layout.n, a);
    return;
  }
  double* b = a + second_row(layout, i);
  for (size_t q = 0; q < layout.n; ++q) {
    b[q] = line[2 * q + 1];
    a[q] = line[2 * q];
  }
}

void read_line(const Layout& layout, const double* values, size_t parts, size_t i, double* line) {
  const double* a = values + 2 * i * layout.n;
  if (parts == 2) {
    std::copy_n(a, 2 * layout.n, line);
    return;
  }
  const double* b = a + second_row(layout, i);
  for (size_t q = 0; q < layout.n; ++q) {
    line[2 * q] = a[q];
    line[2 * q + 1] = b[q];
  }
}

Transform::Transform(const Layout& layout, size_t threads, Planning planning)
    : layout_(&layout),
      threads_(thread_count(threads, layout.n * layout.m / layout.ranks->size())),
      rows_(layout.n, planning),
      columns_(layout, planning),
      scratch_(threads_, std::max(rows_.buffer_size(), columns_.scratch_size())),
      line_(threads_, rows_.buffer_size()) {}

void Transform::for_panels(FunctionRef<void(Task)> work) const {
  const Range panels = layout_->my_panels;
  parallel_for(threads_, panels.count,
               [&](size_t i, size_t thread) { work({panels.first + i, thread}); });
}

void Transform::forward(Task task, const double* mixed, double* modes, Parity parity) {
  columns_.forward(task.panel, mixed, modes, scratch_[task.thread], parity);
}

void Transform::inverse(Task task, const double* modes, double* mixed, Parity parity,
                        const double* row_factors) {
  columns_.inverse(modes, mixed, scratch_[task.thread], parity, row_factors);
}

double Transform::forward(size_t thread, double* values, const Line& to, Filter filter) {
  const double squares = rows_.forward(values, to, scratch_[thread]);
  if (!filter.empty()) {
    for (const MixedRow& row : {to.a, to.b}) rows_.truncate(row, filter[row.row]);
  }
  return squares;
}

double Transform::inverse(size_t thread, const Line& from, double* values) {
  return rows_.inverse(from, values, scratch_[thread]);
}

void Transform::to_mixed(const double* values, Mixed& mixed, Filter filter) {
  const size_t parts = mixed.parts();
  parallel_for(threads_, line_count(*layout_, parts), [&](size_t i, size_t thread) {
    read_line(*layout_, values, parts, i, line_[thread]);
    forward(thread, line_[thread], mixed.line(i), filter);
  });
  mixed.to_panels();
}

void Transform::analyse(const double* values, Mixed& mixed, Modes& modes, size_t first,
                        Filter filter, Parity parity) {
  const size_t parts = mixed.parts();
  to_mixed(values, mixed, filter);
  for_panels([&](Task task) {
    for (size_t part = 0; part < parts; ++part) {
      forward(task, mixed.panel(task.panel, part), modes.panel(task.panel, first + part), parity);
    }
  });
}

void Transform::to_mixed(const Modes& modes, size_t first, Mixed& mixed) {
  for_panels([&](Task task) {
    for (size_t part = 0; part < mixed.parts(); ++part)
      inverse(task, modes.panel(task.panel, first + part), mixed.panel(task.panel, part));
  });
  mixed.to_rows();
}

void Transform::to_values(const Mixed& mixed, double* values) {
  parallel_for(threads_, line_count(*layout_, mixed.parts()), [&](size_t i, size_t thread) {
    inverse(thread, mixed.line(i), line_[thread]);
    write_line(*layout_, line_[thread], mixed.parts(), i, values);
  });
}

}  // namespace spin::detail
