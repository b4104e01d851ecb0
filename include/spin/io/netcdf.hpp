// Fields to and from NetCDF files that follow the CF conventions. On a grid that is shared among
// MPI ranks, all of them make each call together.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <spin/field/state.hpp>
#include <spin/solver/run_info.hpp>
#include <string>
#include <utility>
#include <vector>

namespace spin {

/// What a file says of an unknown. Its parts or components share it.
struct NetcdfVariable {
  std::string name;
  std::string units{};      ///< as UDUNITS spells them, such as "m s-1"
  std::string long_name{};  ///< by default, the name
};

struct NetcdfOptions {
  /// Continue the file, if there is one. A frame replaces any that has the same time.
  bool append = false;
  std::vector<NetcdfVariable> variables{};
};

/// A frame of a file: 0 is the first, and -1 the last.
struct NetcdfFrame {
  long long index = -1;
};

struct LoadOptions {
  /// An index along each further dimension, by its name. A negative one counts from the end. Time
  /// is at its last unless it is named here.
  std::vector<std::pair<std::string, long long>> select{};

  /// Continue the data smoothly over its gaps, which are otherwise an error.
  bool fill_missing = false;

  /// Blur rough data until the grid resolves it, so that it stays within its own range.
  bool smooth = false;
};

namespace detail {

void save_state(const std::string& path, const AnyState& state, const NetcdfVariable& variable);

/// A null `grid` stands for one that fits the file.
SharedValues load_values(const std::string& path, const std::string& variable, std::size_t parts,
                         const Grid* grid, const LoadOptions& options, NetcdfFrame frame = {});

ErasedState load_layers(const std::string& path, const std::string& variable, std::size_t parts,
                        const Grid* grid, const LoadOptions& options);

template <Scalar T>
std::vector<Field<T>> as_layers(const ErasedState& values) {
  return typed<std::vector<Field<T>>>(values, {values.size()});
}

std::vector<std::complex<double>> load_series(const std::string& path, const std::string& variable,
                                              std::size_t parts, const LoadOptions& options);

}  // namespace detail

/// Writes `field` as one frame at time 0. A file already at `path` is replaced in one step.
template <Scalar T>
void save_netcdf(const std::string& path, const Field<T>& field, const std::string& variable = "u",
                 const std::string& units = "", const std::string& long_name = "") {
  detail::save_state(path, detail::any_state(field), {variable, units, long_name});
}

/// The same, as the variables `<variable>_east` and `<variable>_north`.
inline void save_netcdf(const std::string& path, const VectorField& field,
                        const std::string& variable = "u", const std::string& units = "",
                        const std::string& long_name = "") {
  detail::save_state(path, detail::any_state(field), {variable, units, long_name});
}

/// The same for layers of either, along the dimension `layer`.
template <detail::OneField F>
void save_netcdf(const std::string& path, const std::vector<F>& layers,
                 const std::string& variable = "u", const std::string& units = "",
                 const std::string& long_name = "") {
  detail::save_state(path, detail::any_state(layers), {variable, units, long_name});
}

/// Reads a variable on a global latitude-longitude grid, and interpolates it to `grid`. One in a
/// group goes by its path. With no name, it is "u", or else the file's only field.
template <Scalar T = double>
[[nodiscard]] Field<T> load_netcdf(const std::string& path, const std::string& variable,
                                   const Grid& grid, NetcdfFrame frame = {}) {
  return Field<T>(detail::load_values(path, variable, detail::parts_of<T>, &grid, {}, frame));
}

template <Scalar T = double>
[[nodiscard]] Field<T> load_netcdf(const std::string& path, const Grid& grid,
                                   NetcdfFrame frame = {}) {
  return load_netcdf<T>(path, "", grid, frame);
}

/// The same, on a grid with the file's spacing. What spin wrote returns on its own grid.
template <Scalar T = double>
[[nodiscard]] Field<T> load_netcdf(const std::string& path, const std::string& variable = "",
                                   NetcdfFrame frame = {}) {
  return Field<T>(detail::load_values(path, variable, detail::parts_of<T>, nullptr, {}, frame));
}

// The same three, with options. Their type is a parameter, so that a bare {} is still a frame.

template <Scalar T = double, std::same_as<LoadOptions> Options = LoadOptions>
[[nodiscard]] Field<T> load_netcdf(const std::string& path, const std::string& variable,
                                   const Grid& grid, const Options& options) {
  return Field<T>(detail::load_values(path, variable, detail::parts_of<T>, &grid, options));
}

template <Scalar T = double, std::same_as<LoadOptions> Options = LoadOptions>
[[nodiscard]] Field<T> load_netcdf(const std::string& path, const Grid& grid,
                                   const Options& options) {
  return load_netcdf<T>(path, "", grid, options);
}

template <Scalar T = double, std::same_as<LoadOptions> Options = LoadOptions>
[[nodiscard]] Field<T> load_netcdf(const std::string& path, const std::string& variable,
                                   const Options& options) {
  return Field<T>(detail::load_values(path, variable, detail::parts_of<T>, nullptr, options));
}

/// Reads a vector field from its components, which may be at different points.
[[nodiscard]] VectorField load_netcdf_vector(const std::string& east_path, const std::string& east,
                                             const std::string& north_path,
                                             const std::string& north, const Grid& grid,
                                             const LoadOptions& options = {});

[[nodiscard]] inline VectorField load_netcdf_vector(const std::string& path,
                                                    const std::string& east,
                                                    const std::string& north, const Grid& grid,
                                                    const LoadOptions& options = {}) {
  return load_netcdf_vector(path, east, path, north, grid, options);
}

/// Reads all the layers of a variable, in the file's order. They lie along the one further
/// dimension that is not time, and that `options` does not select from. With none, there is one
/// layer.
template <Scalar T = double>
[[nodiscard]] std::vector<Field<T>> load_netcdf_layers(const std::string& path,
                                                       const std::string& variable,
                                                       const Grid& grid,
                                                       const LoadOptions& options = {}) {
  return detail::as_layers<T>(
      detail::load_layers(path, variable, detail::parts_of<T>, &grid, options));
}

/// The same, on a grid with the file's spacing.
template <Scalar T = double>
[[nodiscard]] std::vector<Field<T>> load_netcdf_layers(const std::string& path,
                                                       const std::string& variable = "",
                                                       const LoadOptions& options = {}) {
  return detail::as_layers<T>(
      detail::load_layers(path, variable, detail::parts_of<T>, nullptr, options));
}

/// The same for a vector field, from its components.
[[nodiscard]] std::vector<VectorField> load_netcdf_vector_layers(
    const std::string& east_path, const std::string& east, const std::string& north_path,
    const std::string& north, const Grid& grid, const LoadOptions& options = {});

[[nodiscard]] inline std::vector<VectorField> load_netcdf_vector_layers(
    const std::string& path, const std::string& east, const std::string& north, const Grid& grid,
    const LoadOptions& options = {}) {
  return load_netcdf_vector_layers(path, east, path, north, grid, options);
}

/// A variable that depends on time alone, such as a global unknown, or on time and on what
/// `options` selects: its value in each frame. A missing value is NaN, with a warning. "time" gives
/// the times of the frames, in the file's units, whatever it calls them.
template <Scalar T = double>
[[nodiscard]] std::vector<T> load_netcdf_series(const std::string& path,
                                                const std::string& variable,
                                                const LoadOptions& options = {}) {
  std::vector<T> series;
  for (const std::complex<double> value :
       detail::load_series(path, variable, detail::parts_of<T>, options)) {
    if constexpr (detail::is_complex<T>) {
      series.push_back(value);
    } else {
      series.push_back(value.real());
    }
  }
  return series;
}

/// A callback for `every` and `at_times` that adds a frame to a file, and syncs it, at each call.
/// Copies share the file. One that is already at `path` stays until the first frame is complete.
class NetcdfWriter {
 public:
  /// Fails if `path` cannot be written.
  explicit NetcdfWriter(const std::string& path, NetcdfOptions options = {});

  // There is no move, so a writer always has a file.
  NetcdfWriter(const NetcdfWriter&) = default;
  NetcdfWriter& operator=(const NetcdfWriter&) = default;

  /// Takes the names of the unknowns and the file's attributes. Without this call the names are
  /// u, v, w, u3, u4 and so on.
  void begin(const RunInfo& run) const;

  /// Any state. A number becomes a time series, and layers get a dimension.
  template <detail::AState State>
  void operator()(double t, const State& state) const {
    (*this)(t, detail::any_state(state));
  }
  void operator()(double t, const detail::AnyState& state) const;

 private:
  class Shared;
  std::shared_ptr<Shared> shared_;
};

}  // namespace spin
