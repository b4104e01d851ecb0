// The series is smooth and periodic in both λ and θ, so the poles need no special care. Each point
// of a fine grid owns the cell around it, and Newton's method searches every cell that could
// hold a value above the best so far.
#include <algorithm>
#include <cmath>
#include <limits>
#include <spin/analysis/points.hpp>
#include <spin/field/calculus.hpp>

#include "analysis/interpolant.hpp"
#include "support/threads.hpp"

namespace spin {
namespace {

using namespace detail;
using Pair = std::array<double, 2>;  // in cells: a column and a row

// Heights are ±f / max_abs(f). A gain smaller than this may be the interpolant's rounding.
constexpr double noise = 2e-14;

struct Box {
  Pair low, high;
};

struct Point {
  Pair at;
  Jet jet;
};

// What the quadratic model expects a step to gain.
double gain(const Jet& jet, const Pair& step) {
  return step[0] * (jet.slope[0] + jet.curvature[0] * step[0] / 2 + jet.twist * step[1]) +
         step[1] * (jet.slope[1] + jet.curvature[1] * step[1] / 2);
}

// The step in `box` that gains most: to the model's summit, or else to a corner or an edge.
Pair best_step(const Jet& jet, const Box& box) {
  Pair best{};
  const auto consider = [&](Pair step) {
    for (size_t i = 0; i < 2; ++i) step[i] = std::clamp(step[i], box.low[i], box.high[i]);
    if (gain(jet, step) > gain(jet, best)) best = step;
  };
  const double determinant = jet.curvature[0] * jet.curvature[1] - jet.twist * jet.twist;
  if (determinant > 0) {
    consider({(jet.twist * jet.slope[1] - jet.curvature[1] * jet.slope[0]) / determinant,
              (jet.twist * jet.slope[0] - jet.curvature[0] * jet.slope[1]) / determinant});
  }
  for (const double column : {box.low[0], box.high[0]}) {
    for (const double row : {box.low[1], box.high[1]}) {
      consider({column, row});
      if (jet.curvature[0] < 0) {
        consider({-(jet.slope[0] + jet.twist * row) / jet.curvature[0], row});
      }
      if (jet.curvature[1] < 0) {
        consider({column, -(jet.slope[1] + jet.twist * column) / jet.curvature[1]});
      }
    }
  }
  return best;
}

class Search {
 public:
  Search(const Values& f, double scale)
      : samples_(f, [](double) { return 1.0; }), interpolant_(f), scale_(scale) {}

  // The height of the summit, and its place.
  [[nodiscard]] Extremum run() const {
    const Point start = climb(highest_sample(), noise);
    const auto rows = static_cast<size_t>(samples_.rows());
    std::vector<Point> found(rows, start);
    parallel_for(thread_count(0, rows * static_cast<size_t>(samples_.columns())), rows,
                 [&](size_t p, size_t) { search_row(static_cast<std::ptrdiff_t>(p), found[p]); });
    const Point best = *std::max_element(
        found.begin(), found.end(), [](auto& a, auto& b) { return a.jet.value < b.jet.value; });
    const Point summit = climb(best.at, 1e-17);
    const Angles place = samples_.place_of({summit.at[0], summit.at[1]});
    return {summit.jet.value, place.lambda, place.theta};
  }

 private:
  static Pair centre(std::ptrdiff_t q, std::ptrdiff_t p) {
    return {static_cast<double>(q), static_cast<double>(p)};
  }

  [[nodiscard]] double height(std::ptrdiff_t q, std::ptrdiff_t p) const {
    return scale_ * samples_.row(p)[q];
  }

  [[nodiscard]] Pair highest_sample() const {
    std::ptrdiff_t column = 0, row = 0;
    for (std::ptrdiff_t p = 0; p < samples_.rows(); ++p) {
      for (std::ptrdiff_t q = 0; q < samples_.columns(); ++q) {
        if (height(q, p) > height(column, row)) column = q, row = p;
      }
    }
    return centre(column, row);
  }

  // With four samples to the shortest wave, a peak is less far above its nearest sample than
  // that sample is from one of its neighbours.
  void search_row(std::ptrdiff_t p, Point& best) const {
    for (std::ptrdiff_t q = 0; q < samples_.columns(); ++q) {
      const double here = height(q, p);
      double variation = 0;
      for (const int down : {-1, 0, 1}) {
        for (const int across : {-1, 0, 1}) {
          variation = std::max(variation, std::abs(height(q + across, p + down) - here));
        }
      }
      if (here + variation <= best.jet.value + noise) continue;
      const Point top = climb(centre(q, p), noise);
      if (top.jet.value > best.jet.value) best = top;
    }
  }

  // The highest point within half a cell of `middle`, by Newton steps in a trust region.
  [[nodiscard]] Point climb(const Pair& middle, double least_gain) const {
    const auto steps_from = [&](const Pair& at, const Pair& reach) {
      Box box{};
      for (size_t i = 0; i < 2; ++i) {
        box.low[i] = std::clamp(middle[i] - 0.5 - at[i], -reach[i], 0.0);
        box.high[i] = std::clamp(middle[i] + 0.5 - at[i], 0.0, reach[i]);
      }
      return box;
    };
    Point point = moved(middle, {});
    double reach = 1;
    for (int count = 0; count < 60; ++count) {
      const Pair step = best_step(point.jet, steps_from(point.at, {reach, reach}));
      if (gain(point.jet, step) <= least_gain) break;
      Point trial = moved(point.at, step);
      // A straight step falls off a curved ridge, so steps across the ridge return to it.
      const Pair across = point.jet.curvature[0] < point.jet.curvature[1] ? Pair{1, 0} : Pair{0, 1};
      for (int i = 0; i < 2 && trial.jet.value <= point.jet.value; ++i) {
        trial = moved(trial.at, best_step(trial.jet, steps_from(trial.at, across)));
      }
      if (trial.jet.value > point.jet.value) {
        point = trial;
      } else {
        reach = std::max(std::abs(step[0]), std::abs(step[1])) / 4;
      }
    }
    return point;
  }

  [[nodiscard]] Point moved(const Pair& from, const Pair& step) const {
    const Pair at{from[0] + step[0], from[1] + step[1]};
    return {at, interpolant_.jet({at[0], at[1]}, scale_)};
  }

  Oversampled samples_;
  Interpolant interpolant_;
  double scale_;
};

// The maximum for the sign 1, and the minimum for -1.
Extremum extremum(const Field<double>& f, double sign) {
  require_whole(f.grid(), sign > 0 ? "maximum" : "minimum");
  const double size = std::max(max_abs(f), std::numeric_limits<double>::min());
  const Extremum summit = Search(*shared_values(f), sign / size).run();

  // A grid value has no interpolation error, so it wins a tie.
  const auto values = f.values();
  const auto best = std::max_element(values.begin(), values.end(),
                                     [sign](double a, double b) { return sign * a < sign * b; });
  if (summit.value > sign * *best / size + noise) {
    return {sign * size * summit.value, summit.lambda, summit.theta};
  }
  const auto index = static_cast<size_t>(best - values.begin()), n = layout_of(f.grid()).n;
  return {*best, f.grid().lambdas()[index % n], f.grid().thetas()[index / n]};
}

}  // namespace

Extremum minimum(const Field<double>& f) { return extremum(f, -1); }
Extremum maximum(const Field<double>& f) { return extremum(f, 1); }

}  // namespace spin
