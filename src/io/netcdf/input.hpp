// A field in its open file, and the steps of loading that scalars and vectors share.
#pragma once

#include "field/values.hpp"
#include "io/netcdf/plane.hpp"

namespace spin::detail::netcdf {

struct Input {
  Input(const std::string& path, const std::string& variable, size_t parts,
        const LoadOptions& options, NetcdfFrame frame = {});

  [[nodiscard]] const Source& first() const { return sources[0]; }

  /// Whether it has the grid's own points, and the options leave them as they are.
  [[nodiscard]] bool can_stay(const Grid& grid, const LoadOptions& options) const;

  /// For so many whole frames. It comes before anything of that size is allocated.
  void require_room(const Ranks& ranks, size_t arrays) const;

  /// This rank's rows, if it can stay.
  [[nodiscard]] SharedValues read_in_place(const Grid& grid) const;

  /// From its working grid.
  [[nodiscard]] SharedValues to_target(SharedValues values, bool smooth, const Grid& target) const;

  /// Warns from the first rank, if someone else's values there have an outlier. Returns whether so.
  bool check_outlier(const Ranks& ranks, std::span<const double> values) const;

  File file;
  Dataset dataset;
  bool is_foreign;  // spin's own fields return as they were, pole errors included
  std::vector<Source> sources;

 private:
  void require_room(const Ranks& ranks, size_t rows, size_t arrays) const;
};

/// Whether someone else wrote it. Fails if it is a checkpoint, or has a newer format.
bool is_foreign_data(const Dataset& dataset);

/// `load_netcdf_vector`, where each component has choices of its own. Their other options agree.
VectorField load_components(const std::string& east_path, const std::string& east,
                            const std::string& north_path, const std::string& north,
                            const Grid& grid, const LoadOptions& options,
                            const LoadOptions& north_options);

/// From the first rank. Many layers or frames of `what` can give one warning for each `finding`.
void warn(const Ranks& ranks, const std::string& what, const char* finding,
          const Printable auto&... details) {
  ranks.on_first([&] { send_warning(warning_text(what, finding, details...), what + finding); });
}

}  // namespace spin::detail::netcdf
