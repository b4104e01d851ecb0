#include "io/page/frame.hpp"

#include <zlib.h>

#include <algorithm>
#include <spin/dsl/derivatives.hpp>
#include <spin/field/calculus.hpp>

#include "field/values.hpp"
#include "io/page/json.hpp"
#include "io/picture/scale.hpp"
#include "support/threads.hpp"

namespace spin::detail::page {
namespace {

using Octets = std::vector<unsigned char>;

constexpr int top_level = 4095;
constexpr double most_bytes_a_point = 2.7, most_bytes_a_header = 250;
constexpr double frames_that_fit = 8;  // at least, in a page of any size

// One real part of a field.
struct Plane {
  const Values& values;
  size_t part;

  [[nodiscard]] size_t size() const { return values.data.size() / values.parts; }
  double operator[](size_t at) const { return values.data.data()[at * values.parts + part]; }
};

// Each level, less left + above - above left, with the sign moved to the lowest bit. All the low
// bytes come first, and then the high ones, which are nearly all zero.
Octets differences(const Plane& plane, picture::Interval range) {
  const size_t n = plane.values.layout().n, size = plane.size();
  const double unit = range.span() > 1e-300 ? range.share(1, 0) * top_level : 0;
  Octets bytes(2 * size);
  std::vector<int> above(n);
  for (size_t start = 0; start < size; start += n) {
    int rise_on_left = 0;
    for (size_t q = 0; q < n; ++q) {
      const int level = (static_cast<int>(2 * (plane[start + q] - range.low) * unit) + 1) / 2;
      const int rise = level - std::exchange(above[q], level);
      const int change = rise - std::exchange(rise_on_left, rise);
      const int code = change < 0 ? -2 * change - 1 : 2 * change;
      bytes[start + q] = static_cast<unsigned char>(code % 256);
      bytes[size + start + q] = static_cast<unsigned char>(code / 256);
    }
  }
  return bytes;
}

// Searching for longer matches takes several times as long, and finds few.
Octets deflated(Octets bytes) {
  z_stream stream{};
  if (deflateInit2(&stream, 1, Z_DEFLATED, 15, 8, Z_RLE) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> release(&stream, deflateEnd);
  Octets packed(deflateBound(&stream, bytes.size()));
  stream.next_in = bytes.data();
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = packed.data();
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);  // within the bound, it cannot fail
  packed.resize(stream.total_out);
  return packed;
}

std::string base64(Octets bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const size_t padding = (3 - bytes.size() % 3) % 3;
  bytes.resize(bytes.size() + padding);
  std::string words(bytes.size() / 3 * 4, '=');
  for (size_t i = 0; 3 * i < bytes.size(); ++i) {
    const size_t group = bytes[3 * i] * 65536U + bytes[3 * i + 1] * 256U + bytes[3 * i + 2];
    for (size_t k = 0; k < 4; ++k) words[4 * i + k] = digits[(group >> (18 - 6 * k)) % 64];
  }
  return words.replace(words.size() - padding, padding, padding, '=');
}

std::string plane_json(const Plane& plane) {
  picture::Interval range{plane[0], plane[0]};
  for (size_t at = 0; at < plane.size(); ++at)
    range = {std::min(range.low, plane[at]), std::max(range.high, plane[at])};
  if (!(range.span() < 1e300))
    fail("a page cannot show values that are over 1e300 apart; rescale the field");
  return json_object({{"low", exact(range.low)},
                      {"high", exact(range.high)},
                      {"data", text("\"", base64(deflated(differences(plane, range))), "\"")}});
}

double longest_of(const Plane& a, const Plane& b) {
  double longest = 0;
  for (size_t at = 0; at < a.size(); ++at) {
    const double x = a[at] / longest, y = b[at] / longest;
    if (!(x * x + y * y <= 1)) longest = std::hypot(a[at], b[at]);
  }
  return longest;
}

// The first two planes of a complex or vector field have a length.
std::string field_json(std::initializer_list<Plane> planes) {
  const Plane* first = planes.begin();
  std::vector<std::string> parts(planes.size());
  double longest = 0;
  parallel_for(thread_count(0, planes.size() * first->size()), planes.size(),
               [&](size_t i, size_t) {
                 parts[i] = plane_json(first[i]);
                 if (i == 1) longest = longest_of(first[0], first[1]);
               });
  return json_object({{"planes", json_array(parts)}, {"longest", exact(longest)}});
}

std::string layer_json(StateKind kind, const SharedValues* first, const Grid& grid,
                       bool is_wanted) {
  if (kind == StateKind::global) {
    const std::complex<double> z = number_of(**first);
    const std::string words =
        z.imag() == 0 ? text(z.real()) : text(z.real(), z.imag() < 0 ? "" : "+", z.imag(), "i");
    return json_object({{"value", json_string(words)}, {"planes", "[]"}});
  }
  if (kind == StateKind::vector) {
    const VectorField vectors = Shape<VectorField>::take(first);
    const ErasedState parts =
        erased(std::tuple{resample(vectors, grid), resample(curl(vectors), grid)});
    return is_wanted ? field_json({{*parts[0], 0}, {*parts[1], 0}, {*parts[2], 0}}) : "";
  }
  if ((*first)->parts == 1) {
    const Field<double> f = resample(Field<double>(*first), grid);
    return is_wanted ? field_json({{*shared_values(f), 0}}) : "";
  }
  const auto f = resample(Field<std::complex<double>>(*first), grid);
  return is_wanted ? field_json({{*shared_values(f), 0}, {*shared_values(f), 1}}) : "";
}

}  // namespace

// On twice the run's points, the page's cubic interpolation is about as good as its rounding.
Grid grid_for(const AnyState& state, int points, double limit) {
  const Grid& own = grid_of_state(state.values);
  double planes = 0, numbers = 0;
  for (size_t i = 0; i < state.kinds.size(); ++i) {
    const size_t each = state.kinds[i] == StateKind::vector ? 3 : (*state.first_of(i))->parts;
    (state.kinds[i] == StateKind::global ? numbers : planes) +=
        static_cast<double>(each * state.layers[i].value_or(1));
  }
  const auto most_bytes = [&](int n) {
    return planes * most_bytes_a_point * n * (n + 2) / 2 + (planes + numbers) * most_bytes_a_header;
  };
  int n = std::min(points / 2 * 2, std::max({2 * own.n(), 2 * own.m(), 128}));
  while (n > 16 && frames_that_fit * most_bytes(n) > limit) n = (n - 1) / 16 * 16;
  if (frames_that_fit * most_bytes(n) > limit) {
    fail("a page of ", limit / 1e6,
         " megabytes cannot hold these unknowns and their layers; give it ",
         code_or_flags("megabytes = ", "--html-megabytes "),
         std::ceil(frames_that_fit * most_bytes(n) / 1e5) / 10, " or more");
  }
  return Grid(n);
}

std::vector<std::string> kind_names(const AnyState& state) {
  std::vector<std::string> names;
  for (size_t i = 0; i < state.kinds.size(); ++i) {
    names.emplace_back(state.kinds[i] == StateKind::global   ? "number"
                       : state.kinds[i] == StateKind::vector ? "vector"
                       : (*state.first_of(i))->parts == 2    ? "complex"
                                                             : "real");
  }
  return names;
}

std::string frame_json(double t, const AnyState& state, const Grid& grid) {
  const Grid& own = grid_of_state(state.values);
  std::vector<std::string> layers;
  for (size_t i = 0; i < state.kinds.size(); ++i) {
    for (size_t k = 0; k < state.layers[i].value_or(1); ++k)
      layers.push_back(
          layer_json(state.kinds[i], state.first_of(i, k), grid, ranks_of(own).rank() == 0));
  }
  return json_object({{"t", exact(t)},
                      {"n", text(grid.n())},
                      {"solvedOn", text(std::max(own.n(), own.m()))},
                      {"unknowns", json_array(layers)}});
}

}  // namespace spin::detail::page
