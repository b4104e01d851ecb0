#include "io/netcdf/source.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "support/message.hpp"

namespace spin::detail::netcdf {
namespace {

constexpr size_t longest_axis = (size_t{1} << 20U) + 1;

enum class Role { latitude, longitude, other };

std::string folded(std::string words) {
  for (char& c : words) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  const std::string_view blanks(" \t\n\0", 4);
  words.erase(words.find_last_not_of(blanks) + 1);
  return words.erase(0, words.find_first_not_of(blanks));
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), word) != choices.end();
}

// CF's units come first, then its other attributes, and the name last.
Role role_of(const Dataset& dataset, const Variable& variable) {
  const std::string standard_name = keyword(dataset, variable, "standard_name");
  if (standard_name.starts_with("grid_")) return Role::other;  // about a rotated pole
  std::string units = keyword(dataset, variable, "units");
  std::erase_if(units, [](char c) { return c == '_' || c == ' '; });
  if (is_one_of(units, {"degreesnorth", "degreenorth", "degreesn", "degreen"})) {
    return Role::latitude;
  }
  if (is_one_of(units, {"degreeseast", "degreeeast", "degreese", "degreee"})) {
    return Role::longitude;
  }
  for (const std::string& name :
       {standard_name, keyword(dataset, variable, "long_name"), folded(variable.name)}) {
    if (is_one_of(name, {"lat", "lats", "latitude", "latitudes"})) return Role::latitude;
    if (is_one_of(name, {"lon", "lons", "long", "longitude", "longitudes"})) return Role::longitude;
  }
  return Role::other;
}

bool has_dimension(const Variable& variable, const Dimension& wanted) {
  return std::any_of(variable.dimensions.begin(), variable.dimensions.end(),
                     [&](const Dimension& dimension) { return dimension.id == wanted.id; });
}

class Finder {
 public:
  Finder(const Dataset& dataset, const std::vector<Variable>& variables, const Variable& variable)
      : dataset_(dataset),
        variables_(variables),
        variable_(variable),
        what_(text(in_quotes(variable.name), " in ", dataset.label())) {}

  [[nodiscard]] Source source(long long frame) const {
    if (variable_.type == NC_CHAR || variable_.type > NC_UINT64) {
      fail(what_, " does not hold plain numbers; store a complex field as two variables, ",
           variable_.name, "_real and ", variable_.name, "_imag");
    }
    const Variable &lat = coordinate(Role::latitude), &lon = coordinate(Role::longitude);
    const size_t lat_place = place_of(lat), lon_place = place_of(lon);
    if (lat_place == lon_place) {
      fail(what_, " is on an unstructured or reduced grid, a list of points along ",
           in_quotes(lat.dimensions[0].name), "; regrid it, for example with cdo remapbil");
    }
    return {variable_,
            what_,
            slab(lat_place, lon_place, frame),
            lat_place,
            lon_place,
            recognise_latitudes(degrees(lat), what_),
            recognise_longitudes(degrees(lon), what_)};
  }

 private:
  // A variable that is named after its dimension comes before any other along it.
  [[nodiscard]] const Variable& coordinate(Role role) const {
    const Variable *best = nullptr, *curvilinear = nullptr;
    const auto is_ours = [&](const Dimension& d) { return has_dimension(variable_, d); };
    for (const Variable& other : variables_) {
      const auto& shape = other.dimensions;
      if (other.id == variable_.id || shape.empty()) continue;
      if (!std::all_of(shape.begin(), shape.end(), is_ours)) continue;
      if (role_of(dataset_, other) != role) continue;
      if (shape.size() > 1) {
        curvilinear = &other;
      } else if (best == nullptr || other.name == shape[0].name) {
        best = &other;
      }
    }
    if (best != nullptr) return *best;
    if (curvilinear != nullptr) {
      fail(what_, " is on a curvilinear grid: its coordinate ", in_quotes(curvilinear->name),
           " has ", curvilinear->dimensions.size(),
           " dimensions; regrid it, for example with cdo remapbil");
    }
    std::vector<std::string> names;
    for (const Dimension& dimension : variable_.dimensions) names.push_back(dimension.name);
    const bool is_latitude = role == Role::latitude;
    fail(what_, " has no ", is_latitude ? "latitude" : "longitude", " among its dimensions (",
         listed(names), "); give one a coordinate variable with the units ",
         is_latitude ? "degrees_north" : "degrees_east");
  }

  [[nodiscard]] size_t place_of(const Variable& coordinate) const {
    size_t place = 0;
    while (variable_.dimensions[place].id != coordinate.dimensions[0].id) ++place;
    return place;
  }

  [[nodiscard]] std::vector<double> degrees(const Variable& coordinate) const {
    const size_t length = coordinate.dimensions[0].length;
    if (length > longest_axis) {
      fail(what_, " has ", length, " points along ", in_quotes(coordinate.name),
           ", over the limit of ", longest_axis, "; coarsen it first");
    }
    const auto scale = dataset_.numbers(coordinate.id, "scale_factor");
    const auto offset = dataset_.numbers(coordinate.id, "add_offset");
    const double unit = keyword(dataset_, coordinate, "units").starts_with("rad") ? 180 / pi : 1;
    auto angles = dataset_.read_axis(coordinate);
    for (double& angle : angles) {
      angle = unit * (angle * (scale.empty() ? 1 : scale[0]) + (offset.empty() ? 0 : offset[0]));
    }
    return angles;
  }

  [[nodiscard]] bool is_time(const Dimension& dimension) const {
    const std::string name = folded(dimension.name);
    if (name == "t" || name.starts_with("time") || name.ends_with("_time")) return true;
    if (const Variable* axis = find(variables_, dimension.name)) {
      const auto attribute = [&](const char* key) { return keyword(dataset_, *axis, key); };
      if (attribute("axis") == "t" || attribute("standard_name") == "time") return true;
      if (attribute("units").find(" since ") != std::string::npos) return true;
      if (attribute("axis") == "z" || !attribute("positive").empty()) return false;
    }
    return dimension.is_unlimited && !is_one_of(name, {"lev", "level", "plev", "depth", "height"});
  }

  [[nodiscard]] Slab slab(size_t lat, size_t lon, long long frame) const {
    const auto& shape = variable_.dimensions;
    Slab slab{std::vector<size_t>(shape.size(), 0), std::vector<size_t>(shape.size(), 1)};
    size_t time = shape.size();
    for (size_t i = 0; i < shape.size(); ++i) {
      if (i == lat || i == lon) {
        slab.count[i] = shape[i].length;
      } else if (shape[i].length == 0) {
        fail(what_, " has no frames: its dimension ", in_quotes(shape[i].name),
             " is empty; give a file with data in it");
      } else if (shape[i].length > 1) {
        if (time < shape.size() || !is_time(shape[i])) {
          fail(what_, " has ", shape[i].length, " levels along ", in_quotes(shape[i].name),
               ", but a field has one; select it first, for example with cdo sellevidx");
        }
        time = i;
      }
    }
    const auto frames = static_cast<long long>(time < shape.size() ? shape[time].length : 1);
    if (frame < -frames || frame >= frames) {
      fail(what_, " has no frame ", frame, "; choose from 0 to ", frames - 1,
           ", or count back from -1");
    }
    if (frames > 1) slab.start[time] = static_cast<size_t>(frame < 0 ? frame + frames : frame);
    return slab;
  }

  const Dataset& dataset_;
  const std::vector<Variable>& variables_;
  const Variable& variable_;
  std::string what_;
};

[[noreturn]] void fail_as_absent(const Dataset& dataset, const std::vector<Variable>& variables,
                                 const std::string& name) {
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const Variable& variable : variables) names.push_back(variable.name);
  fail(dataset.label(), " has no variable ", in_quotes(name.substr(0, name.find('\0'))),
       "; name one of those it has: ", listed(names));
}

}  // namespace

std::string keyword(const Dataset& dataset, const Variable& variable,
                    const std::string& attribute) {
  return folded(dataset.words(variable.id, attribute).value_or(""));
}

std::vector<Source> find_sources(const Dataset& dataset, const std::string& name, size_t parts,
                                 long long frame) {
  const auto variables = dataset.variables();
  const auto source = [&](const Variable* variable) {
    return Finder(dataset, variables, *variable).source(frame);
  };
  if (const Variable* whole = find(variables, name)) return {source(whole)};

  const Variable *real = find(variables, name + "_real"), *imag = find(variables, name + "_imag");
  if (real == nullptr || imag == nullptr) fail_as_absent(dataset, variables, name);
  if (parts == 1) {
    fail(in_quotes(name), " in ", dataset.label(), " is complex; use ",
         "load_netcdf<std::complex<double>>, or name the part ", in_quotes(real->name));
  }
  const auto same = [](const Dimension& a, const Dimension& b) { return a.id == b.id; };
  if (!std::is_permutation(real->dimensions.begin(), real->dimensions.end(),
                           imag->dimensions.begin(), imag->dimensions.end(), same)) {
    fail("the two parts of ", in_quotes(name), " in ", dataset.label(),
         " have different dimensions; load each by its own name");
  }
  return {source(real), source(imag)};
}

}  // namespace spin::detail::netcdf
