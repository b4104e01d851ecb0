// Which variable is meant.
#include "io/netcdf/source.hpp"

#include <set>
#include <sstream>

namespace spin::detail::netcdf {
namespace {

using Variables = std::vector<Variable>;

// Those with two dimensions or more that serve no other variable. A complex one is named once.
std::vector<std::string> fields_in(const Dataset& dataset, const Variables& variables) {
  std::set<std::string> helpers{"cell_area"};
  for (const Variable& variable : variables) {
    for (const char* attribute : {"bounds", "climatology", "coordinates", "cell_measures"}) {
      std::istringstream names(dataset.words(variable.id, attribute).value_or(""));
      for (std::string name; names >> name;) helpers.insert(name);
    }
  }
  std::vector<std::string> placed, others;
  for (const Variable& variable : variables) {
    const Subject subject{dataset, variables, variable};
    std::string name = variable.name;
    if (variable.dimensions.size() < 2 || variable.type == NC_CHAR ||
        helpers.contains(variable.own_name()) || is_coordinate(subject))
      continue;
    const std::string stem = name.substr(0, name.rfind('_'));
    if (name.ends_with("_imag") && find(variables, stem + "_real") != nullptr) continue;
    if (name.ends_with("_real") && find(variables, stem + "_imag") != nullptr) name = stem;
    (has_axes(subject) ? placed : others).push_back(name);
  }
  return placed.empty() ? others : placed;
}

bool has(const Variables& variables, const std::string& name) {
  return find(variables, name) != nullptr ||
         (find(variables, name + "_real") != nullptr && find(variables, name + "_imag") != nullptr);
}

// A bare name also finds a variable in a group, if only one has it.
std::string full_name(const Dataset& dataset, const Variables& variables,
                      const std::string& given) {
  std::string name = given.empty() ? "u" : given.substr(given[0] == '/' ? 1 : 0);
  if (has(variables, name)) return name;
  const std::vector<std::string> fields = fields_in(dataset, variables);
  std::vector<std::string> meant;
  std::copy_if(
      fields.begin(), fields.end(), std::back_inserter(meant),
      [&](const std::string& field) { return given.empty() || field.ends_with("/" + given); });
  if (meant.size() == 1) return meant[0];
  if (meant.size() > 1)
    fail(dataset.label(), " has ", meant.size(), " fields; ",
         code_or_flags("name the variable, as", "give --variable"), " one of: ", listed(meant));
  fail(dataset.label(), " has no variable ", in_quotes(name.substr(0, name.find('\0'))), "; ",
       code_or_flags("name", "give --variable"), " one of those it has: ", listed(fields));
}

std::optional<Direction> direction_of(const Subject& subject) {
  const std::string& name = subject.variable.name;
  for (const auto& [own, other] : {std::pair("_east", "_north"), {"_north", "_east"}}) {
    if (name.ends_with(own) && has(subject.variables, name.substr(0, name.rfind('_')) + other))
      return name.ends_with("_east") ? Direction::east : Direction::north;
  }
  const std::string words = keyword(subject.dataset, subject.variable, "standard_name") + " " +
                            keyword(subject.dataset, subject.variable, "long_name");
  const auto says = [&](auto... parts) {
    return ((words.find(parts) != std::string::npos) || ...);
  };
  if (says("eastward", "zonal wind", "u-wind", "u component of wind", "u wind component"))
    return Direction::east;
  if (says("northward", "meridional wind", "v-wind", "v component of wind", "v wind component"))
    return Direction::north;
  return {};
}

Source source_of(const Subject& subject, const LoadOptions& options, NetcdfFrame frame) {
  const Variable& variable = subject.variable;
  const std::string what = subject.what();
  if (variable.type == NC_CHAR || variable.type > NC_UINT64) {
    fail(what, " does not hold plain numbers; store a complex field as two variables, ",
         variable.name, "_real and ", variable.name, "_imag");
  }
  const auto [lat, lon] = find_axes(subject);
  return {variable,
          what,
          select_frame(subject, {lat.place, lon.place}, options, frame),
          lat.place,
          lon.place,
          recognise_latitudes(lat.degrees, options.fill_missing, what),
          recognise_longitudes(lon.degrees, options.fill_missing, what),
          direction_of(subject)};
}

// The variable, or else its real and imaginary parts.
std::vector<Subject> find_parts(const Dataset& dataset, const Variables& variables,
                                const std::string& name, size_t parts) {
  const std::string path = full_name(dataset, variables, name);
  if (const Variable* whole = find(variables, path)) return {{dataset, variables, *whole}};

  const Variable *real = find(variables, path + "_real"), *imag = find(variables, path + "_imag");
  if (parts == 1) {
    fail(in_quotes(path), " in ", dataset.label(), " is complex; use ", "",
         code_or_flags("load_netcdf<std::complex<double>>, or name", "--variable with"),
         " the part ", in_quotes(real->name));
  }
  const auto same = [](const Dimension& a, const Dimension& b) { return a.id == b.id; };
  if (!std::is_permutation(real->dimensions.begin(), real->dimensions.end(),
                           imag->dimensions.begin(), imag->dimensions.end(), same)) {
    fail("the two parts of ", in_quotes(path), " in ", dataset.label(),
         " have different dimensions; load each by its own name");
  }
  return {{dataset, variables, *real}, {dataset, variables, *imag}};
}

}  // namespace

std::string folded(std::string words) {
  for (char& c : words) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  const std::string_view blanks(" \t\n\0", 4);
  words.erase(words.find_last_not_of(blanks) + 1);
  return words.erase(0, words.find_first_not_of(blanks));
}

std::string keyword(const Dataset& dataset, const Variable& variable,
                    const std::string& attribute) {
  return folded(dataset.words(variable.id, attribute).value_or(""));
}

std::vector<Source> find_sources(const Dataset& dataset, const std::string& name, size_t parts,
                                 const LoadOptions& options, NetcdfFrame frame) {
  const Variables variables = dataset.all_variables();
  std::vector<Source> sources;
  for (const Subject& part : find_parts(dataset, variables, name, parts))
    sources.push_back(source_of(part, options, frame));
  return sources;
}

LayerChoice find_layers(const Dataset& dataset, const std::string& name, size_t parts,
                        const LoadOptions& options) {
  const Variables variables = dataset.all_variables();
  const Subject subject = find_parts(dataset, variables, name, parts)[0];
  const auto [lat, lon] = find_axes(subject);
  return select_layers(subject, {lat.place, lon.place}, options);
}

}  // namespace spin::detail::netcdf
