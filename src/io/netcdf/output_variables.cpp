#include "io/netcdf/output_variables.hpp"

#include <algorithm>
#include <set>

#include "field/values.hpp"
#include "io/file.hpp"
#include "support/message.hpp"

namespace spin::detail::netcdf {
namespace {

constexpr size_t longest_name = 200;

// CF's rule, except that the bytes of UTF-8 count as letters, so that an unknown can be φ.
bool is_legal(const std::string& name) {
  const auto is_letter = [](unsigned char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c >= 0x80;
  };
  const auto can_follow = [&](char c) {
    return is_letter(static_cast<unsigned char>(c)) || (c >= '0' && c <= '9') || c == '_';
  };
  return !name.empty() && name.size() <= longest_name &&
         is_letter(static_cast<unsigned char>(name[0])) &&
         std::all_of(name.begin(), name.end(), can_follow);
}

// The names that a file has given out.
class Names {
 public:
  void take(const std::string& name) {
    if (taken_.insert(name).second) return;
    fail("the name ", in_quotes(name),
         " clashes with a coordinate or another variable of the NetCDF file; choose another");
  }

  void take_if_legal(const std::string& name) {
    if (!is_legal(name)) {
      fail(in_quotes(name.substr(0, name.find('\0'))), " cannot name a NetCDF variable; use up to ",
           longest_name, " letters, digits and underscores, starting with a letter");
    }
    take(name);
  }

 private:
  std::set<std::string> taken_{"time", "lat", "lon", "bnds", "lat_bnds", "lon_bnds", "cell_area"};
};

}  // namespace

void require_free_names(const std::vector<std::string>& names) {
  Names taken;
  for (const std::string& name : names) taken.take_if_legal(name);
}

std::vector<OutputVariable> variables_of(const std::vector<std::string>& unknowns,
                                         const AnyState& state) {
  Names taken;
  std::vector<OutputVariable> variables;
  for (size_t i = 0; i < unknowns.size(); ++i) {
    const std::string& unknown = unknowns[i];
    const auto add = [&](const std::string& name) {
      variables.push_back({name, unknown, state.kinds[i] != StateKind::global, state.layers[i]});
    };
    if (state.kinds[i] == StateKind::vector) {
      for (const char* ending : {"_east", "_north"}) {
        taken.take_if_legal(unknown + ending);
        add(unknown + ending);
      }
      continue;
    }
    taken.take_if_legal(unknown);
    if ((*state.first_of(i))->parts == 1) {
      add(unknown);
      continue;
    }
    for (const char* ending : {"_real", "_imag"}) {
      taken.take(unknown + ending);
      add(unknown + ending);
    }
  }
  for (const auto& [count, name] : layer_dimensions(variables)) taken.take(name);
  return variables;
}

std::map<size_t, std::string> layer_dimensions(std::span<const OutputVariable> variables) {
  std::map<size_t, std::string> names;
  for (const OutputVariable& variable : variables) {
    if (variable.layers)
      names.emplace(*variable.layers, names.empty() ? "layer" : text("layer_", *variable.layers));
  }
  return names;
}

}  // namespace spin::detail::netcdf
