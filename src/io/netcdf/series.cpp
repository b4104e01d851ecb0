#include "io/netcdf/series.hpp"

#include <spin/support/function_ref.hpp>

#include "io/netcdf/packing.hpp"
#include "io/netcdf/source.hpp"
#include "support/memory_guard.hpp"

namespace spin::detail {
namespace netcdf {
namespace {

bool is_long(const Dimension& dimension) { return dimension.length != 1; }

// A file's variables that hold plain numbers, and are not fields. Every rank reads for itself.
struct SeriesFile {
  explicit SeriesFile(const std::string& path)
      : file(path, File::Access::read), dataset(file), variables(dataset.all_variables()) {}

  [[nodiscard]] Subject subject(const Variable& variable) const {
    return {dataset, variables, variable};
  }

  // Tools that average over the sphere leave a latitude and a longitude of length 1.
  [[nodiscard]] bool is_series(const Variable& variable) const {
    const auto long_ones = std::ranges::count_if(variable.dimensions, is_long);
    return variable.type != NC_CHAR && variable.type <= NC_UINT64 &&
           (long_ones <= 1 || !has_axes(subject(variable)));
  }

  // The variable, or else its real and imaginary parts.
  [[nodiscard]] std::vector<Subject> parts_of(const std::string& name, size_t parts) const {
    if (const Variable* time = name == "time" ? time_by_another_name() : nullptr)
      return {subject(*time)};
    if (parts == 1 || find(variables, name) != nullptr) return {named(name)};
    return {named(name + "_real"), named(name + "_imag")};
  }

  // The file's only axis of time, if nothing is called "time".
  [[nodiscard]] const Variable* time_by_another_name() const {
    const auto is_axis = [&](const Variable& variable) {
      return is_series(variable) && !variable.dimensions.empty() &&
             variable.labels(variable.dimensions[0]) &&
             is_time(subject(variable), variable.dimensions[0]);
    };
    if (find(variables, "time") != nullptr || std::ranges::count_if(variables, is_axis) != 1)
      return nullptr;
    return &*std::ranges::find_if(variables, is_axis);
  }

  [[nodiscard]] Subject named(const std::string& name) const {
    const Variable* found = find(variables, name);
    if (found != nullptr && is_series(*found)) return subject(*found);
    std::vector<std::string> names;
    for (const Variable& other : variables) {
      if (is_series(other) && !is_coordinate(subject(other)) &&
          std::ranges::count_if(other.dimensions, is_long) <= 1)
        names.push_back(other.name);
    }
    fail(dataset.label(), " has no series ", in_quotes(name),
         "; give one of those that it has: ", listed(names));
  }

  File file;
  Dataset dataset;
  std::vector<Variable> variables;
};

// All its values, unpacked. A missing one is NaN.
std::vector<double> values_of(const Subject& subject) {
  Slab slab;
  double count = 1;
  for (const Dimension& dimension : subject.variable.dimensions) {
    slab.start.push_back(0);
    slab.count.push_back(dimension.length);
    count *= static_cast<double>(dimension.length);
  }
  require_memory(5 * sizeof(double) * count, text("loading ", subject.what()),
                 "cut out the frames that you need");
  std::vector<double> values(static_cast<size_t>(count));
  if (!values.empty()) subject.dataset.read(subject.variable.id, slab, values.data());

  const Packing packing(subject.dataset, subject.variable);
  MissingValues missing(subject.dataset, subject.variable, packing);
  for (double& x : values) x = packing.stored(x);
  missing.allow_full_range(values);
  for (double& x : values) x = missing.why_missing(x) != nullptr ? std::nan("") : packing.value(x);
  return values;
}

// Of all its values, those in a slab that has one index along all its dimensions but one at most.
std::vector<double> cut_out(const Subject& subject, std::span<const double> all, const Slab& slab) {
  size_t first = 0, count = 1, stride = 1;
  for (size_t i = 0; i < slab.start.size(); ++i) {
    const size_t length = subject.variable.dimensions[i].length;
    first = first * length + slab.start[i];
    count *= slab.count[i];
    stride = slab.count[i] > 1 ? 1 : stride * length;
  }
  std::vector<double> values(count);
  for (size_t i = 0; i < count; ++i) values[i] = all[first + i * stride];
  return values;
}

std::vector<double> series_of(const Subject& subject, const LoadOptions& options) {
  const Slab slab = select_series(subject, options);
  std::vector<double> values = cut_out(subject, values_of(subject), slab);
  if (const auto gaps = std::ranges::count_if(values, [](double x) { return std::isnan(x); })) {
    send_warning(warning_text(subject.what(), " has missing values, in ", gaps, " of ",
                              values.size(), " frames; they are given as NaN"));
  }
  return values;
}

std::vector<double> numbers_of(const Subject& subject, const LayerChoice& layers) {
  const std::vector<double> all = values_of(subject);
  std::vector<double> numbers;
  for (size_t k = 0; k < layers.count; ++k) {
    const Slab place = select_frame(subject, {}, layers.options_for(k), {});
    if (std::isnan(numbers.emplace_back(cut_out(subject, all, place)[0])))
      fail(subject.what(), " has a missing value in this frame; choose another frame");
  }
  return numbers;
}

// Joins what `read` gives for each part of a variable.
std::vector<std::complex<double>> load_parts(
    const std::string& path, const std::string& variable, size_t parts,
    FunctionRef<std::vector<double>(const Subject&)> read) {
  const SeriesFile file(path);
  const std::vector<Subject> found = file.parts_of(variable, parts);
  const std::vector<double> re = read(found[0]),
                            im = found.size() > 1 ? read(found[1]) : std::vector<double>();
  if (found.size() > 1 && im.size() != re.size()) {
    fail("the two parts of ", in_quotes(variable), " in ", file.dataset.label(),
         " have different lengths; load each by its own name");
  }
  std::vector<std::complex<double>> values;
  for (size_t i = 0; i < re.size(); ++i) values.emplace_back(re[i], im.empty() ? 0 : im[i]);
  return values;
}

}  // namespace

std::complex<double> load_number(const std::string& path, const std::string& variable, size_t parts,
                                 const LoadOptions& options) {
  return load_parts(path, variable, parts, [&](const Subject& part) {
    return numbers_of(part, {part.what(), options_for_number(part, options), "", 1});
  })[0];
}

std::vector<std::complex<double>> load_number_layers(const std::string& path,
                                                     const std::string& variable, size_t parts,
                                                     const LoadOptions& options) {
  return load_parts(path, variable, parts, [&](const Subject& part) {
    return numbers_of(part, select_layers(part, {}, options_for_number(part, options)));
  });
}

}  // namespace netcdf

std::vector<std::complex<double>> load_series(const std::string& path, const std::string& variable,
                                              size_t parts, const LoadOptions& options) {
  return netcdf::load_parts(path, variable, parts, [&](const netcdf::Subject& part) {
    return netcdf::series_of(part, options);
  });
}

}  // namespace spin::detail
