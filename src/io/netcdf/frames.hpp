// The frames of an output file.
//
// netCDF-C counts a record as soon as any of it is written, and saves that count even when closed
// after a failure. So it writes only the header. The records are written here, and the count goes
// to the disk after the data.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/netcdf/classic.hpp"
#include "io/netcdf/output_header.hpp"
#include "io/replacement.hpp"

namespace spin::detail::netcdf {

class Frames {
 public:
  /// Continues the file at `path`, if asked to append and there is one. Else the new file takes
  /// that path with its first complete frame.
  Frames(const std::string& path, const Contents& contents, bool append);

  /// Starts the frame of time `t`, which follows the last frame or replaces one.
  void start(double t);

  /// Writes one part of `values`, which are [λ][part], as row p of a variable. Its rows are counted
  /// through all its layers. A layer of a series has one row, of one value.
  void write_row(size_t variable, size_t p, std::span<const double> values, size_t part,
                 size_t parts);

  /// Syncs the frame, and counts it.
  void finish();

 private:
  [[nodiscard]] bool is_at_path() const { return file_ || replacement_->is_committed(); }
  [[nodiscard]] const File& file() const { return file_ ? *file_ : replacement_->file(); }
  void open(const std::string& path, const Contents& contents);
  [[nodiscard]] size_t place_of(double t) const;
  void write(std::uint64_t offset, std::span<const char> bytes);
  void set_count(size_t count);

  std::optional<Replacement> replacement_;
  std::optional<File> file_;
  bool append_;
  ClassicLayout layout_;
  std::vector<size_t> starts_;  // of each variable in a record, in doubles
  std::vector<double> times_;
  size_t counted_ = 0;  // the count of records that the file shows
  size_t frame_ = 0;    // the frame being written
  double time_ = 0;     // and its time
  std::vector<char> row_, stored_;
};

}  // namespace spin::detail::netcdf
