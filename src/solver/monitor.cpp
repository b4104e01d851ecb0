#include "solver/monitor.hpp"

#include <bit>
#include <cmath>

#include "support/message.hpp"

namespace spin::detail {
namespace {

constexpr double resolution_limit = 1e-4, step_error_limit = 1e-3;

// Early on, when short runs end and transients are fast, and then rarely enough to cost little.
bool estimate_is_due(size_t steps) {
  return steps == 3 || steps == 16 || steps == 32 || steps == 64 || steps % 128 == 0;
}
bool resolution_is_due(size_t steps) { return steps % 32 == 0 || steps == 4 || steps == 16; }

// Where a geometric tail would reach 1e-8, rounded up to 4, 5, 6 or 8 times a power of two.
size_t suggested_size(size_t size, double tail) {
  if (tail <= resolution_limit) return size;
  const double factor = std::clamp(std::log(1e-8) / std::log(std::min(tail, 0.5)), 1.5, 4.0);
  const auto wanted = static_cast<size_t>(factor * static_cast<double>(size));
  const size_t unit = std::bit_floor(wanted) / 4, units = (wanted + unit - 1) / unit;
  return (units == 7 ? 8 : units) * unit;
}

}  // namespace

Monitor::Monitor(Dynamics& dynamics, const Options& options, Report& report)
    : dynamics_(dynamics), options_(options), report_(report) {
  if (options.monitors && options.tolerance == 0) error_ = dynamics.make_state();
}

std::vector<Peaks> Monitor::peaks_of(const Modes& u) const {
  std::vector<Peaks> found;
  for (size_t first = 0; first < u.parts(); first += dynamics_.parts()) {
    found.push_back(
        peaks(dynamics_.transform(), u, first, dynamics_.parts(), dynamics_.bandwidth()));
  }
  return found;
}

void Monitor::measure(const Modes& u) {
  if (!options_.monitors) return;
  std::vector<double> sizes;
  for (const Peaks& found : peaks_of(u)) sizes.push_back(found.all);
  norms_ = peaks_ = Yardstick(sizes);
  first_ = span_ = 0;
}

void Monitor::start(const Modes& u, double t) {
  measure(u);
  check_resolution(u, t);
  at_start_ = false;
}

void Monitor::before(Step& step, const Method& method) {
  if (!options_.monitors) return;
  const size_t span = method.estimate_span(step.index);
  const bool is_idle = step.index >= first_ + span_;
  if (step.aside) {  // until a whole step has been judged, this one is all there is
    if (step.index > 0 || span > 1) return;
    first_ = 0;
    span_ = 1;
  } else if (is_idle && (estimate_is_due(step.index) ||
                         (step.index + span == last_ && step.index >= first_ + 12))) {
    first_ = step.index;
    span_ = span;
  } else if (is_idle) {
    return;
  }
  step.error = &error_;
  step.phase = step.index - first_;
}

void Monitor::after(const Step& step) {
  if (step.error == nullptr || step.phase + 1 < span_) return;
  const double error = norms_.relative(dynamics_.norms(error_), dynamics_.norms(step.to));
  report_.time_error = std::max(report_.time_error, error);
  if (error <= step_error_limit || std::exchange(warned_of_step_, true)) return;
  const double better = step.h * std::pow(step_error_limit / 10 / std::min(error, 1.0), 0.25);
  warn(warning_text("dt = ", options_.dt, " is too large: at t = ", step.t + step.h,
                    " the relative error of one step is about ", rounded(error, 1),
                    "; try dt = ", rounded(better, 1), ", or set a tolerance"));
}

void Monitor::check_resolution_if_due(const Modes& u, size_t steps, double t) {
  if (resolution_is_due(steps)) check_resolution(u, t);
}

void Monitor::check_resolution(const Modes& u, double t) {
  if (!options_.monitors) return;
  std::vector<double> sizes, in_theta, in_lambda;
  for (const Peaks& found : peaks_of(u)) {
    sizes.push_back(found.all);
    in_theta.push_back(found.tail_in_theta);
    in_lambda.push_back(found.tail_in_lambda);
  }
  const double theta_tail = peaks_.relative(in_theta, sizes),
               lambda_tail = peaks_.relative(in_lambda, sizes);
  const double tail = std::max(theta_tail, lambda_tail);
  report_.resolution_error = std::max(report_.resolution_error, tail);
  if (tail <= resolution_limit || std::exchange(warned_of_grid_, true)) return;

  const Layout& layout = dynamics_.layout();
  const std::string better =
      layout.n == layout.m
          ? text(suggested_size(layout.n, tail))
          : text(suggested_size(layout.n, lambda_tail), ", ", suggested_size(layout.m, theta_tail));
  warn(warning_text(at_start_ ? "the grid does not resolve the initial data"
                              : "the grid no longer resolves the solution",
                    ": at t = ", t, " its highest wavenumbers are ", rounded(tail, 1),
                    " of the largest; try Grid(", better, ")"));
}

void Monitor::warn(const std::string& message) {
  report_.warnings.push_back(message);
  dynamics_.layout().ranks->on_first(
      [&] { options_.on_warning ? options_.on_warning(message) : send_warning(message); });
}

}  // namespace spin::detail
