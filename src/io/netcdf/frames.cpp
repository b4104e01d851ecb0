#include "io/netcdf/frames.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "io/writers.hpp"

namespace spin::detail::netcdf {

Frames::Frames(const std::string& path, const Contents& contents, bool append)
    : append_(append), starts_{1} {
  for (const OutputVariable& variable : contents.variables) {
    starts_.push_back(starts_.back() +
                      variable.layer_size(contents.grid) * variable.layers.value_or(1));
  }
  if (append && has_contents(path)) {
    open(path, contents);
  } else {
    replacement_.emplace(require_writable(path), Replacement::Kind::durable);
    write_header(file(), contents);
    layout_ = classic_layout(file()).value();
  }
}

void Frames::open(const std::string& path, const Contents& contents) {
  const Dataset dataset(file_.emplace(path, File::Access::update));
  require_same_contents(dataset, contents);
  const auto layout = classic_layout(file());
  if (!layout) {
    fail("cannot append to ", dataset.label(),
         ": it has been converted to NetCDF-4; write to another file");
  }
  layout_ = *layout;
  times_ = dataset.read_axis(dataset.variables()[0]);
  counted_ = times_.size();
  if (has_other_stepping(dataset, contents.run)) {
    send_warning(warning_text("this run has another scheme, step or tolerance than the attributes ",
                              "of ", dataset.label(), ", which describe the run that began it"));
  }
}

size_t Frames::place_of(double t) const {
  if (times_.empty()) return 0;
  const double last = times_.back();
  if (is_same_time(t, last)) return times_.size() - 1;
  if (t > last) return times_.size();
  if (!append_) {
    fail("a frame at t = ", exact(t), " cannot follow the one at t = ", exact(last), " in ",
         file().label(), "; give each run its own NetcdfWriter, or set append to repeat frames");
  }
  const auto same = std::find_if(times_.begin(), times_.end(),
                                 [&](double other) { return is_same_time(t, other); });
  if (same != times_.end()) return static_cast<size_t>(same - times_.begin());
  fail(file().label(), " has frames up to t = ", exact(last), ", but none at t = ", exact(t),
       " to replace; keep the output times of the run that began it, or write to another file");
}

void Frames::start(double t) {
  times_.resize(counted_);  // they differ only after a replacement that failed
  frame_ = place_of(t);
  time_ = frame_ < times_.size() ? times_[frame_] : t;
  std::array<char, sizeof(double)> bytes{};
  encode(std::bit_cast<std::uint64_t>(time_), bytes);
  write(0, bytes);
}

void Frames::write_row(size_t variable, size_t p, std::span<const double> values, size_t part,
                       size_t parts) {
  const size_t n = values.size() / parts;
  row_.resize(n * sizeof(double));
  for (size_t q = 0; q < n; ++q) {
    encode(std::bit_cast<std::uint64_t>(values[q * parts + part]),
           {&row_[q * sizeof(double)], sizeof(double)});
  }
  write(sizeof(double) * (starts_[variable] + p * n), row_);
}

// A resumed run repeats its frames bit for bit, and they are left alone. A frame that does change
// is not counted while it is a mixture of old and new; nor, then, can the later ones be.
void Frames::write(std::uint64_t offset, std::span<const char> bytes) {
  offset += layout_.starts[0] + frame_ * layout_.record_size;
  if (frame_ < counted_) {
    stored_.resize(bytes.size());
    file().read(offset, stored_);
    if (std::equal(bytes.begin(), bytes.end(), stored_.begin())) return;
    set_count(frame_);
  }
  file().write(offset, bytes);
}

void Frames::finish() {
  if (frame_ < counted_) return;
  if (is_at_path()) file().sync();
  if (frame_ == times_.size()) times_.push_back(time_);
  set_count(times_.size());
  if (!is_at_path()) replacement_->commit();
}

void Frames::set_count(size_t count) {
  std::array<char, 8> buffer{};
  const std::span bytes(buffer.data(), layout_.count_size);
  encode(count, bytes);
  file().write(record_count_offset, bytes);
  counted_ = count;
  if (is_at_path()) file().sync();
}

}  // namespace spin::detail::netcdf
