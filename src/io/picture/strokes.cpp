// Strokes are laid out on the page, so they are evenly spaced in any projection. Places and
// directions there are complex numbers x + iy, in pixels.
#include "io/picture/strokes.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/interpolant.hpp"

namespace spin::detail::picture {
namespace {

using Point = std::complex<double>;
using Xyz = std::array<double, 3>;

double inner(const Xyz& a, const Xyz& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

class PageField {
 public:
  PageField(const VectorField& vectors, const View& view) : view_(view) {
    for (const Field<double>& part : cartesian_of(vectors))
      parts_.emplace_back(*shared_values(part));
  }

  [[nodiscard]] bool covers(Point at) const { return view_.depth(at.real(), at.imag()) > 2; }

  /// The way that the flow goes on the page, with the length of the vector.
  Point operator()(Point at) const {
    const Angles angles = view_.angles(at.real(), at.imag());
    Xyz vector{}, across{}, down{};
    const Xyz left = place(at - 0.5), right = place(at + 0.5), above = place(at - Point(0, 0.5)),
              below = place(at + Point(0, 0.5));
    for (size_t i = 0; i < 3; ++i) {
      vector[i] = parts_[i]({angles.lambda, angles.theta}).real();
      across[i] = right[i] - left[i];
      down[i] = below[i] - above[i];
    }
    // vector = x across + y down, by Cramer's rule. The determinant is positive.
    const double p = inner(across, vector), q = inner(down, vector), skew = inner(across, down);
    const Point way(p * inner(down, down) - q * skew, q * inner(across, across) - p * skew);
    return way == 0.0 ? way : way / std::abs(way) * std::sqrt(inner(vector, vector));
  }

 private:
  [[nodiscard]] Xyz place(Point at) const {
    const auto [lambda, theta] = view_.angles(at.real(), at.imag());
    return {std::sin(theta) * std::cos(lambda), std::sin(theta) * std::sin(lambda),
            std::cos(theta)};
  }

  const View& view_;
  std::vector<Interpolant> parts_;
};

class Pen {
 public:
  Pen(std::vector<float>& ink, const View& view, double width)
      : ink_(ink), view_(view), width_(width) {}

  void line(Point a, Point b) const {
    const Box& plot = view_.plot();
    const auto low = [&](double p, double q) {
      return static_cast<int>(std::min(p, q) - width_ - 1);
    };
    const auto high = [&](double p, double q) {
      return static_cast<int>(std::max(p, q) + width_ + 1);
    };
    for (int y = low(a.imag(), b.imag()); y <= high(a.imag(), b.imag()); ++y) {
      for (int x = low(a.real(), b.real()); x <= high(a.real(), b.real()); ++x) {
        if (!plot.contains(x, y) || view_.depth(x + 0.5, y + 0.5) < 0) continue;
        const Point centre(x + 0.5, y + 0.5);
        const double along = a == b ? 0 : std::clamp(((centre - a) / (b - a)).real(), 0.0, 1.0);
        const double cover = std::min(width_ / 2 + 0.5 - std::abs(centre - a - along * (b - a)),
                                      std::min(width_, 1.0));
        ink_[plot.index(x, y)] = std::max(ink_[plot.index(x, y)], static_cast<float>(cover));
      }
    }
  }

  /// An arrow's head, pointing the way of `size`.
  void head(Point tip, Point size) const {
    for (const double side : {-0.45, 0.45}) line(tip, tip - size * std::polar(1.0, side));
  }

 private:
  std::vector<float>& ink_;
  const View& view_;
  double width_;
};

// Staggered rows that cover the plot, with a point at its centre.
std::vector<Point> lattice(const Box& plot, double spacing) {
  const Point centre(plot.left + plot.width / 2.0, plot.top + plot.height / 2.0);
  const int columns = static_cast<int>(plot.width / spacing / 2) + 1,
            rows = static_cast<int>(plot.height / spacing / 1.7) + 1;
  std::vector<Point> points;
  for (int row = -rows; row <= rows; ++row) {
    for (int column = -columns; column <= columns; ++column)
      points.push_back(centre + spacing * Point(column + (row % 2 == 0 ? 0 : 0.5), 0.866 * row));
  }
  return points;
}

void draw_arrows(const PageField& field, const Pen& pen, const Box& plot, double spacing) {
  for (const Point at : lattice(plot, spacing)) {
    const Point arrow = field.covers(at) ? 1.1 * spacing * field(at) : 0;
    if (std::abs(arrow) < 0.04 * spacing) continue;
    pen.line(at - arrow / 2.0, at + arrow / 2.0);
    pen.head(at + arrow / 2.0, arrow * std::min(0.45, 0.25 * spacing / std::abs(arrow)));
  }
}

// Jobard and Lefer's layout: a line starts a whole spacing from all others, and ends at half of
// one.
class Streamlines {
 public:
  Streamlines(const PageField& field, const Box& plot, double spacing)
      : field_(field),
        plot_(plot),
        spacing_(spacing),
        step_(spacing / 10),
        distances_(plot.area(), HUGE_VALF) {}

  void draw_from(Point seed, const Pen& pen) {
    if (!is_clear(seed, spacing_)) return;
    std::vector<Point> line{seed};
    const bool is_closed = extend(line, -1);
    std::reverse(line.begin(), line.end());
    if (!is_closed) extend(line, 1);
    if (line.size() < 15) return;
    for (size_t i = 1; i < line.size(); ++i) {
      pen.line(line[i - 1], line[i]);
      if (i % 90 == line.size() / 2 % 90) pen.head(line[i], 3.5 * (line[i] - line[i - 1]));
      keep_clear_of(line[i]);
    }
  }

 private:
  [[nodiscard]] bool is_clear(Point at, double distance) const {
    return field_.covers(at) &&
           distances_[plot_.index(static_cast<int>(at.real()), static_cast<int>(at.imag()))] >=
               distance;
  }

  // By the midpoint rule, until it meets a line, itself, or a place of no speed. Returns whether it
  // closed.
  bool extend(std::vector<Point>& line, double sign) const {
    const auto way = [&](Point at) {
      const Point vector = field_.covers(at) ? field_(at) : 0;
      return std::abs(vector) > 1e-3 ? sign * step_ * vector / std::abs(vector) : 0;
    };
    while (line.size() < 2000) {
      const Point first = way(line.back()), second = way(line.back() + first / 2.0),
                  next = line.back() + second;
      if ((first * std::conj(second)).real() <= 0.5 * step_ * step_ ||
          !is_clear(next, spacing_ / 2))
        return false;
      line.push_back(next);
      if (line.size() > 15 && std::abs(next - line.front()) < step_) {
        line.push_back(line.front());
        return true;
      }
      for (size_t i = 6; i + 15 < line.size(); ++i) {
        if (std::norm(next - line[i]) < 0.16 * spacing_ * spacing_) return false;
      }
    }
    return false;
  }

  void keep_clear_of(Point at) {
    const int reach = static_cast<int>(spacing_) + 1, x = static_cast<int>(at.real()),
              y = static_cast<int>(at.imag());
    for (int dy = -reach; dy <= reach; ++dy) {
      for (int dx = -reach; dx <= reach; ++dx) {
        if (!plot_.contains(x + dx, y + dy)) continue;
        float& distance = distances_[plot_.index(x + dx, y + dy)];
        distance = std::min(distance, std::sqrt(static_cast<float>(dx * dx + dy * dy)));
      }
    }
  }

  const PageField& field_;
  Box plot_;
  double spacing_, step_;
  std::vector<float> distances_;  // from the nearest line, by pixel
};

}  // namespace

void add_strokes(Raster& raster, const VectorField& vectors, const View& view, Strokes strokes) {
  require_whole(vectors.grid(), "a picture");
  const Box& plot = view.plot();
  raster.ink.assign(plot.area(), 0);
  const double largest = max_abs(vectors), zoom = plot.width / 640.0;
  if (largest == 0) return;
  const PageField field(vectors / largest, view);
  const Pen pen(raster.ink, view, std::max(1.3 * zoom, 0.8));
  const double spacing = std::max(24 * zoom, 10.0);
  if (strokes == Strokes::arrows) {
    raster.longest = largest;
    return draw_arrows(field, pen, plot, spacing);
  }
  // Seeds in the fastest flow come first, and so have the longest lines.
  std::vector<std::pair<double, Point>> seeds;
  for (const Point at : lattice(plot, spacing / 3)) {
    if (field.covers(at)) seeds.emplace_back(std::abs(field(at)), at);
  }
  std::stable_sort(seeds.begin(), seeds.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  Streamlines lines(field, plot, 0.9 * spacing);
  for (const auto& seed : seeds) lines.draw_from(seed.second, pen);
}

}  // namespace spin::detail::picture
