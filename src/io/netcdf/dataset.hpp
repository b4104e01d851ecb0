// The one place where spin calls netCDF-C. That library is not thread-safe, so each call to it
// holds one lock.
#pragma once

#include <netcdf.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/file.hpp"

namespace spin::detail::netcdf {

using std::size_t;

struct Dimension {
  int id = 0;
  std::string name;
  size_t length = 0;
  bool is_unlimited = false;
};

struct Variable {
  int id = 0;
  std::string name;
  nc_type type = NC_NAT;
  std::vector<Dimension> dimensions;

  /// Its name without its group.
  [[nodiscard]] std::string own_name() const { return name.substr(name.rfind('/') + 1); }

  /// Whether it is the coordinate variable of that dimension.
  [[nodiscard]] bool labels(const Dimension& dimension) const {
    return dimensions.size() == 1 && dimensions[0].id == dimension.id &&
           own_name() == dimension.name;
  }
};

/// A box in a variable: where it starts, and how long it is, along each dimension.
struct Slab {
  std::vector<size_t> start, count;
};

/// A NetCDF file. Attributes belong to an `owner`: a variable's id, or NC_GLOBAL.
class Dataset {
 public:
  /// For reading. Fails if `file` is not NetCDF, or is truncated.
  explicit Dataset(const File& file);

  /// Starts an empty `file` in the 64-bit offset format, or in CDF-5 if the largest variable, or
  /// record of one, has too many bytes for that.
  Dataset(const File& file, size_t largest_variable);

  Dataset(const Dataset&) = delete;
  Dataset& operator=(const Dataset&) = delete;
  ~Dataset();

  [[nodiscard]] const std::string& label() const { return label_; }

  /// Those of the root group, in order of id.
  [[nodiscard]] std::vector<Variable> variables() const;

  /// Those, and then the ones in groups, whose names are paths such as "model/u".
  [[nodiscard]] std::vector<Variable> all_variables() const;

  /// NC_NAT if there is no such attribute.
  [[nodiscard]] nc_type attribute_type(int owner, const std::string& name) const;

  /// Characters or a string, without trailing NULs.
  [[nodiscard]] std::optional<std::string> words(int owner, const std::string& name) const;

  /// None if there is no such attribute. Text must spell numbers.
  [[nodiscard]] std::vector<double> numbers(int owner, const std::string& name) const;

  void read(int variable, const Slab& slab, double* values) const;
  [[nodiscard]] std::vector<double> read_axis(const Variable& variable) const;

  /// A length of NC_UNLIMITED makes the record dimension.
  int add_dimension(const std::string& name, size_t length);
  int add_variable(const std::string& name, const std::vector<int>& dimensions,
                   nc_type type = NC_DOUBLE);
  void set(int owner, const std::string& name, const std::string& words);
  void set(int owner, const std::string& name, double number, nc_type type = NC_DOUBLE);
  void end_definitions();
  void write(int variable, const Slab& slab, const double* values);

  /// Hands all that was written to the operating system, and closes the file.
  void finish();

 private:
  struct Group {
    int id;
    std::string path;  // with a slash at its end, unless it is the root
  };

  // A variable's id has the place of its group in its upper bits.
  static constexpr int ids_in_group = 1 << 20;
  [[nodiscard]] int group_of(int owner) const;
  [[nodiscard]] static int local(int owner) { return owner % ids_in_group; }

  void check(int status) const;
  void find_groups();
  void add_variables(size_t group, std::vector<Variable>& variables) const;

  static constexpr int closed = -1;
  int id_ = closed;
  std::string label_;
  std::vector<Group> groups_;
  bool is_new_ = false;
};

/// Null if there is none of that name.
const Variable* find(const std::vector<Variable>& variables, const std::string& name);

/// Whether the file has the global attribute `name`. Fails if its value is above `newest`.
bool has_format(const Dataset& dataset, const std::string& name, int newest);

/// "u, v, w", or "none".
std::string listed(std::span<const std::string> names);

}  // namespace spin::detail::netcdf
