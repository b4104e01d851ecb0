#include "app/start.hpp"

#include "dsl/written.hpp"
#include "io/file.hpp"
#include "io/netcdf/series.hpp"
#include "io/writers.hpp"

namespace spin::detail::app {
namespace {

// The file's variable for each of these names, which are those of --netcdf. A lone u also stands
// for a file's only field.
std::vector<std::string> variables_for(const std::vector<std::string>& names,
                                       const Settings& settings) {
  if (settings.variables.size() == names.size()) return settings.variables;
  if (settings.variables.empty())
    return names.size() == 1 && names[0] == "u" ? std::vector<std::string>{""} : names;
  throw std::invalid_argument(text("--variable has ", settings.variables.size(),
                                   " names; give one for each of ", joined(names, ",")));
}

// `name` is the file's variable, or the first of a vector's two.
ErasedState unknown_from_file(const Side& side, const std::string* name, std::size_t parts,
                              const Program& program) {
  const std::string& path = program.settings.start;
  const LoadOptions& options = program.settings.load;
  if (side.is_vector)
    return erased(load_netcdf_vector(path, name[0], name[1], program.grid(), options));
  if (side.is_global)
    return {number_values(netcdf::load_number(path, *name, parts, options), parts)};
  return {load_values(path, *name, parts, &program.grid(), options)};
}

// The same, with as many layers as the file has.
ErasedState layers_from_file(const Side& side, const std::string* name, std::size_t parts,
                             const Program& program) {
  const std::string& path = program.settings.start;
  const LoadOptions& options = program.settings.load;
  if (side.is_vector)
    return erased(load_netcdf_vector_layers(path, name[0], name[1], program.grid(), options));
  if (!side.is_global) return load_layers(path, *name, parts, &program.grid(), options);
  ErasedState layers;
  for (const std::complex<double> number : netcdf::load_number_layers(path, *name, parts, options))
    layers.push_back(number_values(number, parts));
  return layers;
}

std::size_t places_in_layer(const Side& side) { return side.is_vector ? 2 : 1; }

}  // namespace

ErasedState empty_state(const WrittenEquation& problem, const Grid& grid) {
  ErasedState state;
  const Field<double> zero(grid);
  for (std::size_t i = 0; i < problem.sides.size(); ++i) {
    const Side& side = problem.sides[i];
    state.insert(state.end(), places_in_layer(side) * problem.layers[i].value_or(1),
                 side.is_global ? number_values(0, 1) : shared_values(zero));
  }
  return state;
}

ErasedState state_from_file(const WrittenEquation& problem, const Program& program) {
  const Settings& settings = program.settings;
  std::vector<std::string> names;
  for (const Side& side : problem.sides) {
    names.push_back(side.is_vector ? side.name + "_east" : side.name);
    if (side.is_vector) names.push_back(side.name + "_north");
  }
  names = variables_for(names, settings);
  const std::size_t parts = problem.is_complex ? 2 : 1;
  ErasedState state;
  const std::string* name = names.data();
  for (std::size_t i = 0; i < problem.sides.size(); ++i) {
    const Side& side = problem.sides[i];
    const LayerCount wanted = problem.layers[i];
    const ErasedState own = wanted ? layers_from_file(side, name, parts, program)
                                   : unknown_from_file(side, name, parts, program);
    const std::size_t found = own.size() / places_in_layer(side);
    if (found != wanted.value_or(1)) {
      fail(side.name, " has ", layer_count_text(wanted), " in this run, but --start gives it ",
           found, " from ", in_quotes(settings.start),
           "; give the run and the file the same layers",
           settings.load.select.empty() ? "" : ", and do not --select one of them");
    }
    state.insert(state.end(), own.begin(), own.end());
    name += places_in_layer(side);
  }
  return state;
}

Field<double> field_from_file(const Program& program) {
  const Settings& settings = program.settings;
  if (settings.start.empty())
    throw std::invalid_argument("this program needs a file; give it with --start");
  return load_netcdf(settings.start, variables_for({"u"}, settings)[0], program.grid(),
                     settings.load);
}

}  // namespace spin::detail::app
