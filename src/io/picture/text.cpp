#include "io/picture/text.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <complex>
#include <map>

#include "io/picture/glyphs.hpp"

namespace spin::detail::picture {
namespace {

using Point = std::complex<double>;  // x + iy

constexpr char32_t replacement = 0xfffd;
constexpr double capital_height = 0.73;  // in ems

struct Edge {
  Point from, to;
};

/// In ems, with y upwards from the baseline.
struct Glyph {
  double advance = 0;
  std::vector<Edge> edges;
};

/// Removes and returns what comes before `end`, and drops `end`.
std::string_view take_until(std::string_view& data, char end) {
  const std::string_view taken = data.substr(0, data.find(end));
  data.remove_prefix(taken.size() + 1);
  return taken;
}

int take_number(std::string_view& data) {
  const auto digit = [&](std::size_t i) { return (data[i] == '~' ? '?' : data[i]) - '0'; };
  const int number = 40 * digit(0) + digit(1) - 400;
  data.remove_prefix(2);
  return number;
}

void add_contour(Glyph& glyph, std::string_view data) {
  struct Node {
    Point at;
    bool is_on_curve;
  };
  std::vector<Node> nodes;
  while (!data.empty()) {
    const int x = take_number(data), y = take_number(data);
    nodes.push_back({Point(x >> 1, y) / glyph_units_per_em, (x & 1) != 0});
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Node before = nodes[(i + nodes.size() - 1) % nodes.size()];
    const Node node = nodes[i], after = nodes[(i + 1) % nodes.size()];
    if (node.is_on_curve) {
      if (after.is_on_curve) glyph.edges.push_back({node.at, after.at});
      continue;
    }
    // The curve passes midway between two control points in a row.
    const auto end = [&](Node other) {
      return other.is_on_curve ? other.at : (other.at + node.at) / 2.0;
    };
    const auto curve = [&](double s) {
      return (1 - s) * (1 - s) * end(before) + 2 * s * (1 - s) * node.at + s * s * end(after);
    };
    constexpr double pieces = 8;
    for (int k = 0; k < pieces; ++k) {
      glyph.edges.push_back({curve(k / pieces), curve((k + 1) / pieces)});
    }
  }
}

std::map<char32_t, Glyph> unpack_font() {
  std::map<char32_t, Glyph> font;
  for (std::string_view rest = packed_glyphs; !rest.empty();) {
    std::string_view data = take_until(rest, '|');
    unsigned code = 0;
    std::from_chars(data.data(), data.data() + 4, code, 16);
    data.remove_prefix(4);
    Glyph& glyph = font[code];
    glyph.advance = take_number(data) / glyph_units_per_em;
    while (!data.empty()) add_contour(glyph, take_until(data, ' '));
  }
  return font;
}

const Glyph* glyph_of(char32_t code) {
  static const std::map<char32_t, Glyph> font = unpack_font();
  const auto found = font.find(code < U' ' ? U' ' : code);
  return found != font.end() ? &found->second : &font.at(replacement);
}

char32_t take_character(std::string_view& utf8) {
  const auto lead = static_cast<unsigned char>(utf8.front());
  utf8.remove_prefix(1);
  const int bytes = std::countl_one(lead);
  if (bytes == 0) return lead;
  if (bytes == 1 || bytes > 4) return replacement;
  char32_t code = lead & (0x7fU >> bytes);
  for (int i = 1; i < bytes; ++i, utf8.remove_prefix(1)) {
    if (utf8.empty() || (utf8.front() & 0xc0) != 0x80) return replacement;
    code = code << 6 | (static_cast<unsigned char>(utf8.front()) & 0x3fU);
  }
  return code;
}

using Line = std::vector<const Glyph*>;

Line line_of(std::string_view utf8) {
  Line line;
  while (!utf8.empty()) line.push_back(glyph_of(take_character(utf8)));
  return line;
}

double ems_of(const Line& line) {
  double ems = 0;
  for (const Glyph* glyph : line) ems += glyph->advance;
  return ems;
}

void cut_short(Line& line, double ems) {
  const Glyph* dot = glyph_of(U'.');
  double excess = ems_of(line) + 3 * dot->advance - ems;
  for (; excess > 0 && !line.empty(); line.pop_back()) excess -= line.back()->advance;
  line.insert(line.end(), 3, dot);
}

// Each edge that crosses a scan line turns the ink on or off from there to the right. So we note
// the changes, and a running sum along each row gives the coverage.
void draw_glyph(Image& image, const Glyph& glyph, Point origin, double size) {
  constexpr int scans = 16;  // in a row of pixels
  const int em = static_cast<int>(size) + 2;
  const Box box{static_cast<int>(origin.real()) - em, static_cast<int>(origin.imag()) - 2 * em,
                3 * em, 3 * em};
  std::vector<double> changes(box.area());
  for (const Edge& edge : glyph.edges) {
    const Point corner(box.left, box.top);
    const Point a = origin - corner + size * std::conj(edge.from);
    const Point b = origin - corner + size * std::conj(edge.to);
    const auto first = static_cast<int>(std::lround(scans * a.imag()));
    const auto last = static_cast<int>(std::lround(scans * b.imag()));
    const double change = (first < last ? 1.0 : -1.0) / scans;
    for (int scan = std::min(first, last); scan < std::max(first, last); ++scan) {
      const double along = ((scan + 0.5) / scans - a.imag()) / (b.imag() - a.imag());
      const double x = std::lerp(a.real(), b.real(), along), column = std::floor(x);
      const std::size_t i = box.index(box.left + static_cast<int>(column), box.top + scan / scans);
      changes[i] += change * (1 - (x - column));
      changes[i + 1] += change * (x - column);
    }
  }
  for (int y = box.top; y < box.bottom(); ++y) {
    double coverage = 0;
    for (int x = box.left; x < box.right(); ++x) {
      coverage += changes[box.index(x, y)];
      image.paint(x, y, ink, std::abs(coverage));
    }
  }
}

}  // namespace

double text_width(std::string_view utf8, double size) { return size * ems_of(line_of(utf8)); }

void draw_text(Image& image, std::string_view utf8, Anchor anchor, double size, double room) {
  Line line = line_of(utf8);
  if (line.empty()) return;
  const double size_that_fits = room / ems_of(line), smallest = 0.6 * size;
  if (size_that_fits < smallest) cut_short(line, room / smallest);
  size = std::clamp(size_that_fits, smallest, size);

  const double width = size * ems_of(line);
  double x = anchor.x;
  if (anchor.align != Align::left) x -= anchor.align == Align::centre ? width / 2 : width;
  const double baseline = std::round(anchor.y + size * capital_height / 2);
  for (const Glyph* glyph : line) {
    draw_glyph(image, *glyph, {x, baseline}, size);
    x += size * glyph->advance;
  }
}

}  // namespace spin::detail::picture
