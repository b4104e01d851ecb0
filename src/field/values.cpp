#include "field/values.hpp"

#include <algorithm>
#include <cmath>
#include <exception>

#include "support/message.hpp"

namespace spin::detail {
namespace {

// Returns `parts`, once sure that so many arrays of the field's size will fit.
size_t checked(const Grid& grid, size_t parts, double arrays, const char* what) {
  const double bytes = arrays * array_bytes(layout_of(grid), parts);
  if (bytes > slight_bytes) {
    ranks_of(grid).require_memory(
        bytes, text(what, parts == 1 ? " real" : " complex", " field on ", grid_text(grid)),
        "use " + a_grid("smaller"));
  }
  return parts;
}

}  // namespace

Values::Values(const Grid& grid, size_t parts)
    : grid(grid),
      parts(checked(grid, parts, 1, "a")),
      data(layout().my_rows.count * layout().n * parts) {}

void Values::require_finite(const char* what) const {
  const auto all = data.span();
  const auto bad = std::find_if(all.begin(), all.end(), [](double x) { return !std::isfinite(x); });
  if (bad == all.end()) return;
  const auto point = static_cast<size_t>(bad - all.begin()) / parts;
  fail(what, " is ", *bad, " at lambda = ", rounded(grid.lambdas()[point % layout().n], 6),
       ", theta = ", rounded(grid.thetas()[layout().my_rows.first + point / layout().n], 6),
       "; a field must be finite everywhere, the poles included");
}

SharedValues number_values(std::complex<double> number, size_t parts) {
  if (!std::isfinite(std::abs(number)))
    fail("a number in the state is not finite; give a finite one");
  static const Grid smallest(8);
  const auto values = std::make_shared<Values>(smallest, parts);
  values->is_number = true;
  std::copy_n(reinterpret_cast<const double*>(&number), parts, values->data.data());
  return values;
}

std::complex<double> number_of(const Values& values) {
  return {values.data.data()[0], values.parts == 2 ? values.data.data()[1] : 0};
}

const Grid& grid_of_state(std::span<const SharedValues> state) {
  const Values* first = state[0].get();
  for (const SharedValues& values : state) {
    if (first->is_number) first = values.get();
    if (!values->is_number) require_same_grid(first->grid, values->grid);
  }
  return first->grid;
}

Spectrum::Spectrum(const Grid& grid, size_t parts)
    : grid(grid),
      parts(checked(grid, parts, 4, "transforming a")),
      transform(layout()),
      mixed(layout(), parts),
      modes(layout(), parts) {}

Spectrum::Spectrum(const Values& values, Filter filter, Parity parity)
    : Spectrum(values.grid, values.parts) {
  transform.analyse(values.data.data(), mixed, modes, 0, filter, parity);
}

void Spectrum::for_each(FunctionRef<void(Task, size_t, double*)> work) {
  transform.for_panels([&](Task task) {
    for (size_t part = 0; part < parts; ++part) work(task, part, modes.panel(task.panel, part));
  });
}

SharedValues Spectrum::to_values(const char* what, Parity parity) {
  auto values = std::make_shared<Values>(grid, parts);
  for_each([&](Task task, size_t part, const double* from) {
    transform.inverse(task, from, mixed.panel(task.panel, part), parity);
  });
  mixed.to_rows();
  transform.to_values(mixed, values->data.data());
  ranks_of(grid).agree([&] { values->require_finite(what); });
  return values;
}

SharedValues fill_rows(const Grid& grid, size_t parts, const char* what,
                       FunctionRef<void(GridRow, double*)> fill) {
  const Layout& layout = layout_of(grid);
  std::shared_ptr<Values> values;
  layout.ranks->agree([&] {
    values = std::make_shared<Values>(grid, parts);
    for (size_t i = 0; i < layout.my_rows.count; ++i) {
      fill({layout.my_rows.first + i, i}, values->data.data() + i * layout.n * parts);
    }
    values->require_finite(what);
  });
  return values;
}

SharedValues copy_values(const Grid& grid, size_t parts, const double* values, size_t count) {
  const Layout& layout = layout_of(grid);
  layout.ranks->agree([&] {
    if (count == layout.my_rows.count * layout.n) return;
    fail("a field on ", grid_text(grid), " was given ", count, " values; give ",
         layout.my_rows.count, " rows of ", layout.n);
  });
  const size_t size = layout.n * parts;
  return fill_rows(grid, parts, "the given value", [&](GridRow row, double* to) {
    std::copy_n(values + row.local * size, size, to);
  });
}

SharedValues as_complex(const SharedValues& values) {
  if (values->parts == 2) return values;
  const size_t n = values->layout().n;
  return fill_rows(values->grid, 2, "the field", [&](GridRow row, double* to) {
    for (size_t q = 0; q < n; ++q) to[2 * q] = values->data.data()[row.local * n + q];
  });
}

SharedValues times_power_of_two(const Values& values, int exponent, const char* what) {
  // 2^exponent itself may be out of range.
  const double first = std::ldexp(1.0, exponent / 2),
               second = std::ldexp(1.0, exponent - exponent / 2);
  const size_t size = values.layout().n * values.parts;
  return fill_rows(values.grid, values.parts, what, [&](GridRow row, double* to) {
    const double* from = values.data.data() + row.local * size;
    for (size_t i = 0; i < size; ++i) to[i] = from[i] * first * second;
  });
}

Normalised::Normalised(const Values& field) {
  double largest = 0;
  for (const double value : field.data.span()) largest = std::max(largest, std::abs(value));
  std::frexp(ranks_of(field.grid).max(largest), &exponent);
  values = times_power_of_two(field, -exponent, "the field");
}

const Grid& grid_of(const Values& values) { return values.grid; }

std::span<const double> doubles_of(const Values& values) { return values.data.span(); }

void require_same_grid(const Grid& a, const Grid& b) {
  if (a == b) return;
  fail("the fields are on different grids, ", grid_text(a), " and ", grid_text(b),
       "; bring them to one with resample(field, grid)");
}

void stream_rows(const Values& values, FunctionRef<void(size_t, std::span<const double>)> take) {
  const Layout& layout = values.layout();
  const Ranks& ranks = *layout.ranks;
  const size_t size = layout.n * values.parts;
  const auto own = [&](size_t p) {
    return values.data.span().subspan((p - layout.my_rows.first) * size, size);
  };
  ranks.agree([] {});  // no rank waits for one that has already failed
  std::exception_ptr error;
  if (ranks.rank() != 0) {
    for (size_t p = layout.my_rows.first; p < layout.my_rows.end(); ++p) ranks.send(own(p), 0);
  } else {
    std::vector<double> received(size);
    for (size_t p = 0, owner = 0; p < layout.rows; ++p) {
      while (!layout.rows_of(owner).contains(p)) ++owner;
      if (owner != 0) ranks.receive(received, owner);
      try {  // after a failure, the remaining rows must still be received
        if (!error) take(p, owner == 0 ? own(p) : received);
      } catch (...) {
        error = std::current_exception();
      }
    }
  }
  ranks.agree([&] {
    if (error) std::rethrow_exception(error);
  });
}

}  // namespace spin::detail
