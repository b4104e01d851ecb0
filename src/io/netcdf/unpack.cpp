// From stored numbers to values: the attribute conventions of the NetCDF User's Guide and of CF.
#include <algorithm>
#include <cmath>
#include <limits>

#include "io/netcdf/source.hpp"
#include "support/memory.hpp"
#include "support/message.hpp"

namespace spin::detail::netcdf {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

bool is_floating(nc_type type) { return type == NC_FLOAT || type == NC_DOUBLE; }

// What netCDF-C leaves where nothing was written. Any byte is taken for data, as the guide says.
std::optional<double> default_fill(nc_type type) {
  switch (type) {
    case NC_SHORT:
      return NC_FILL_SHORT;
    case NC_USHORT:
      return NC_FILL_USHORT;
    case NC_INT:
      return NC_FILL_INT;
    case NC_UINT:
      return NC_FILL_UINT;
    case NC_INT64:
      return static_cast<double>(NC_FILL_INT64);
    case NC_UINT64:
      return static_cast<double>(NC_FILL_UINT64);
    case NC_FLOAT:
      return NC_FILL_FLOAT;
    case NC_DOUBLE:
      return NC_FILL_DOUBLE;
    default:
      return {};
  }
}

// 2 to the number of bits of a signed integer type; 0 for the others.
double modulus_of(nc_type type) {
  return type == NC_BYTE    ? 0x1p8
         : type == NC_SHORT ? 0x1p16
         : type == NC_INT   ? 0x1p32
         : type == NC_INT64 ? 0x1p64
                            : 0;
}

struct Interval {
  double low = -infinity, high = infinity;

  [[nodiscard]] bool contains(double x) const { return x >= low && x <= high; }
};

class Packing {
 public:
  Packing(const Dataset& dataset, const Variable& variable) : type_(variable.type) {
    const auto numbers = [&](const char* name) { return dataset.numbers(variable.id, name); };
    const auto scale = numbers("scale_factor"), offset = numbers("add_offset");
    is_packed_ = !is_floating(type_) && !(scale.empty() && offset.empty());
    if (!scale.empty()) scale_ = scale[0];
    if (!offset.empty()) offset_ = offset[0];
    if (keyword(dataset, variable, "_Unsigned") == "true") modulus_ = modulus_of(type_);

    for (const double fill : numbers("_FillValue")) markers_.push_back(stored(fill));
    const auto unwritten = default_fill(type_);
    if (unwritten && markers_.empty()) unwritten_ = stored(*unwritten);
    for (const char* name : {"missing_value", "fmissing_value"}) {
      for (const double missing : numbers(name)) markers_.push_back(stored(missing));
    }

    // Limits should be packed like the data, but floating ones on packed integers are not.
    const auto limit = [&](const char* name, size_t i, double Interval::* end, double outwards) {
      const auto limits = numbers(name);
      if (i >= limits.size()) return;
      if (is_packed_ && is_floating(dataset.attribute_type(variable.id, name))) {
        valid_values_.*end = limits[i] + outwards * std::abs(scale_);
      } else {
        valid_stored_.*end = stored(limits[i]);
      }
    };
    limit("valid_min", 0, &Interval::low, -1);
    limit("valid_max", 0, &Interval::high, 1);
    limit("valid_range", 0, &Interval::low, -1);
    limit("valid_range", 1, &Interval::high, 1);
  }

  /// `x` as the variable's type means it.
  [[nodiscard]] double stored(double x) const {
    if (type_ == NC_FLOAT && std::abs(x) <= std::numeric_limits<float>::max()) {
      return static_cast<float>(x);
    }
    return x < 0 && x >= -modulus_ / 2 ? x + modulus_ : x;
  }

  [[nodiscard]] double value(double x) const {
    return offset_ == 0 ? x * scale_ : x * scale_ + offset_;
  }

  /// Null if the stored `x` is data.
  [[nodiscard]] const char* why_missing(double x) const {
    // One of a marker and the data may have been a float on its way here.
    const auto marks = [&](double marker) {
      return x == marker ||
             (type_ == NC_DOUBLE && std::abs(x - marker) <= 0x1p-24 * std::abs(marker) &&
              std::isfinite(marker));
    };
    if (std::any_of(markers_.begin(), markers_.end(), marks)) {
      return "its _FillValue or missing_value";
    }
    if (x == unwritten_) return "the default fill value, which marks what was never written";
    if (!std::isfinite(value(x))) return "not finite";
    if (!valid_stored_.contains(x) || !valid_values_.contains(value(x))) {
      return "outside its valid range";
    }
    return nullptr;
  }

  /// Packing into all 16 bits puts the field's extreme on the default fill value. That is told
  /// from a gap by its neighbours, in rows of `width`, all being within 1% of the range of it.
  void allow_full_range(std::span<const double> all, size_t width) {
    if (!is_packed_ || std::isnan(unwritten_) || (type_ != NC_SHORT && type_ != NC_USHORT)) return;
    bool has_data = false;
    for (size_t i = 0; i < all.size(); ++i) {
      has_data = has_data || all[i] != unwritten_;
      for (const size_t next : {(i + 1) % width == 0 ? i : i + 1, i + width}) {
        if (next >= all.size() || (all[i] != unwritten_ && all[next] != unwritten_)) continue;
        if (std::abs(all[i] - all[next]) > 0x1p16 / 100) return;
      }
    }
    if (has_data) unwritten_ = std::nan("");
  }

 private:
  nc_type type_;
  bool is_packed_ = false;
  double scale_ = 1, offset_ = 0, modulus_ = 0;
  std::vector<double> markers_;
  double unwritten_ = std::nan("");  // if there is none
  Interval valid_stored_, valid_values_;
};

void require_present(const Source& source, const Packing& packing, std::span<const double> all,
                     bool allows_gaps) {
  const auto is_missing = [&](double x) { return packing.why_missing(x) != nullptr; };
  const auto first = std::find_if(all.begin(), all.end(), is_missing);
  if (first == all.end()) return;
  const auto count = static_cast<size_t>(std::count_if(first, all.end(), is_missing));
  const bool is_empty = count >= source.latitudes.stored.count * source.longitudes.count;
  if (allows_gaps && !is_empty) return;
  fail(source.what, " has missing values, at ", count, " of ", all.size(), " points: the first is ",
       rounded(*first, 7), ", ", packing.why_missing(*first),
       is_empty ? "; choose another frame or variable"
                : "; continue the data over them with .fill_missing = true");
}

}  // namespace

void read_rows(const Dataset& dataset, const Source& source, Range rows, double* values,
               size_t stride, bool allows_gaps) {
  if (rows.count == 0) return;
  const bool rises = source.latitudes.rises;
  const size_t columns = source.longitudes.count;
  Slab slab = source.frame;
  slab.start[source.lat] = rises ? source.latitudes.stored.count - rows.end() : rows.first;
  slab.count[source.lat] = rows.count;
  slab.count[source.lon] = columns;
  Buffer stored(rows.count * columns);
  dataset.read(source.variable.id, slab, stored.data());

  Packing packing(dataset, source.variable);
  const bool is_by_rows = source.lat < source.lon;
  for (double& x : stored.span()) x = packing.stored(x);
  packing.allow_full_range(stored.span(), is_by_rows ? columns : rows.count);
  require_present(source, packing, stored.span(), allows_gaps);

  for (size_t row = 0; row < rows.count; ++row) {
    double* to = values + (rises ? rows.count - 1 - row : row) * columns * stride;
    for (size_t i = 0; i < columns; ++i) {
      const double x = stored.data()[is_by_rows ? row * columns + i : i * rows.count + row];
      to[source.longitudes.column(i) * stride] =
          allows_gaps && packing.why_missing(x) != nullptr ? std::nan("") : packing.value(x);
    }
  }
}

}  // namespace spin::detail::netcdf
