// What every value of an Input, a `by_layer` or an `in_time` must satisfy.
#pragma once

#include <spin/dsl/supply.hpp>
#include <string_view>

namespace spin::detail {

/// Couplings between layers are dense matrices, whose set-up takes the cube of their count.
inline constexpr std::size_t most_layers = 1000;

/// Fails unless there are from 1 to `most_layers` of them.
void check_layer_count(std::size_t layers, std::string_view what);

/// "1 layer", "2 layers"
std::string layers_text(std::size_t layers);

/// Fails unless it has layers, its numbers are finite, and its fields are on one grid: this one,
/// unless it is null.
void check_datum(const Datum& datum, std::string_view what, const Grid* grid = nullptr);

/// The place of the input that has this name. Fails if there is none, or if it has another type.
std::size_t place_of_input(const std::vector<SharedSupply>& supplies, const Supply& input,
                           const char* caller);

/// "a real number", "a std::vector of vector fields" and so on.
std::string type_text(DatumType type);

}  // namespace spin::detail
