#include "dsl/supply.hpp"

#include <algorithm>
#include <cmath>

#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

// It stands in the equation's text, where it must read as one name. The bytes of UTF-8 count as
// letters.
void check_input_name(const std::string& name) {
  constexpr std::size_t longest = 100;
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  const auto is_legal = [&](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c) ||
           static_cast<unsigned char>(c) >= 0x80;
  };
  if (!name.empty() && name.size() <= longest && !is_digit(name[0]) &&
      std::all_of(name.begin(), name.end(), is_legal))
    return;
  fail("'", name.c_str(), "' cannot name an input; use up to ", longest,
       " letters, digits and underscores, and start with no digit");
}

void check_times(const std::vector<double>& times, const InTimeOptions& options) {
  if (options.interpolation < Interpolation::linear || options.interpolation > Interpolation::held)
    fail("there is no interpolation number ", static_cast<int>(options.interpolation),
         "; use Interpolation::linear, cubic or held");
  const bool is_cubic = options.interpolation == Interpolation::cubic;
  const std::size_t least = options.period ? 1 : is_cubic ? 4 : 2;
  if (times.size() < least)
    fail("in_time was given ", times.size(), times.size() == 1 ? " time" : " times",
         "; give at least ", least, least == 4 ? ", or use Interpolation::linear" : "");
  for (std::size_t k = 0; k < times.size(); ++k) {
    if (!std::isfinite(times[k]))
      fail("time ", k, " of in_time is ", times[k], "; give finite times");
    if (k > 0 && times[k] <= times[k - 1])
      fail("the times of in_time do not rise: time ", k, " is ", exact(times[k]), ", after ",
           exact(times[k - 1]), "; sort them with their values, and give each time once");
  }
  if (!options.period) return;
  const double span = times.back() - times.front();
  if (!(*options.period > span && std::isfinite(*options.period)))
    fail("in_time was given the period ", *options.period, ", but its times span ", span,
         "; give a longer, finite period, and leave out a last value that repeats the first");
}

}  // namespace

std::string layers_text(std::size_t layers) {
  return text(layers, layers == 1 ? " layer" : " layers");
}

void check_layer_count(std::size_t layers, std::string_view what) {
  if (layers == 0 || layers > most_layers)
    fail(what, " has ", layers_text(layers), "; give it from 1 to ", most_layers);
}

void check_datum(const Datum& datum, std::string_view what, const Grid* grid) {
  check_layer_count(datum.layers, what);
  for (const std::complex<double> number : datum.numbers) {
    if (!std::isfinite(number.real()) || !std::isfinite(number.imag()))
      fail(what, " is not finite: it has the value ", exact(number), "; give a finite one");
  }
  for (const SharedValues& field : datum.fields) {
    if (grid == nullptr) grid = &field->grid;
    if (field->grid != *grid)
      fail(what, " has a field on ", grid_text(field->grid), ", where ", grid_text(*grid),
           " is in use; bring them to one with resample(field, grid)");
  }
}

std::string type_text(DatumType type) {
  const std::string one = type.kind == StateKind::vector
                              ? "vector field"
                              : text(type.is_complex ? "complex " : "real ",
                                     type.kind == StateKind::global ? "number" : "field");
  return type.is_layered ? text("a std::vector of ", one, "s") : text("a ", one);
}

size_t place_of_input(const std::vector<SharedSupply>& supplies, const Supply& input,
                      const char* caller) {
  std::vector<std::string> names;
  for (size_t i = 0; i < supplies.size(); ++i) {
    const Supply& known = *supplies[i];
    if (known.is_input()) names.push_back(known.name);
    if (known.name != input.name) continue;
    if (known.type == input.type) return i;
    fail("the equation's input ", input.name, " is ", type_text(known.type), ", but ", caller,
         " was given ", type_text(input.type),
         "; use the Input that the equation was written with");
  }
  fail("the equation has no input named ", input.name,
       names.empty() ? "; write it with that Input" : "; its inputs are " + joined(names));
}

SharedSupply input_supply(DatumType type, const std::string& name, const Datum& value) {
  check_input_name(name);
  check_datum(value, text("the input ", name));
  return std::make_shared<const Supply>(Supply{type, name, value});
}

SharedSupply layer_supply(DatumType type, const Datum& value) {
  check_datum(value, "by_layer");
  return std::make_shared<const Supply>(Supply{type, "", value});
}

SharedSupply time_supply(DatumType type, std::vector<double> times, const InTimeOptions& options,
                         std::function<Datum(std::size_t)> frame,
                         std::optional<std::size_t> frames) {
  check_times(times, options);
  if (frames && *frames != times.size())
    fail("in_time was given ", times.size(), " times and ", *frames,
         " values; give one value for each time");
  const Datum first = frames ? frame(0) : Datum();
  for (std::size_t k = 0; k < frames.value_or(0); ++k) {
    const Datum datum = frame(k);
    check_datum(datum, text("value ", k, " of in_time"),
                first.fields.empty() ? nullptr : &first.fields[0]->grid);
    if (datum.layers != first.layers)
      fail("value ", k, " of in_time has ", layers_text(datum.layers), ", but the first has ",
           first.layers, "; give them all the same layers");
  }
  return std::make_shared<const Supply>(
      Supply{type, "", {}, std::move(times), options, std::move(frame), frames.has_value()});
}

}  // namespace spin::detail
