// Variables that depend on time alone.
#include <spin/io/netcdf.hpp>

#include "io/netcdf/dataset.hpp"
#include "support/message.hpp"

namespace spin::detail {

// Every rank reads the file for itself.
std::vector<std::complex<double>> load_series(const std::string& path, const std::string& variable,
                                              size_t parts) {
  using namespace netcdf;
  const File file(path, File::Access::read);
  const Dataset dataset(file);
  const std::vector<Variable> variables = dataset.variables();
  const bool is_pair = parts == 2 && find(variables, variable) == nullptr;
  const auto read = [&](const std::string& name) {
    const Variable* found = find(variables, name);
    if (found != nullptr && found->dimensions.size() == 1) return dataset.read_axis(*found);
    std::vector<std::string> names;
    for (const Variable& other : variables) {
      if (other.dimensions.size() == 1 && other.dimensions[0].is_unlimited)
        names.push_back(other.name);
    }
    fail(dataset.label(), " has no series ", in_quotes(name),
         "; give one of those that it has: ", listed(names));
  };
  const std::vector<double> re = read(is_pair ? variable + "_real" : variable);
  std::vector<double> im = is_pair ? read(variable + "_imag") : std::vector<double>();
  im.resize(re.size());
  std::vector<std::complex<double>> series;
  for (size_t i = 0; i < re.size(); ++i) series.emplace_back(re[i], im[i]);
  return series;
}

}  // namespace spin::detail
