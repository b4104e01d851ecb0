// The coefficients whose values are no part of an equation's text, with their types erased: an
// Input, a `by_layer` and an `in_time`; and the matrices that couple layers.
#pragma once

#include <functional>
#include <optional>
#include <spin/field/state.hpp>
#include <string>
#include <vector>

namespace spin {

enum class Interpolation {
  linear,
  cubic,  ///< through the two times on each side, or the four at an end
  held,   ///< each value lasts until the next time
};

struct InTimeOptions {
  Interpolation interpolation = Interpolation::linear;
  std::optional<double> period{};  ///< if set, the data repeats
};

namespace detail {

/// One value of a coefficient: a number, a field or a vector field for each layer.
struct Datum {
  std::vector<std::complex<double>> numbers{};
  ErasedState fields{};
  std::size_t layers = 1;

  bool operator==(const Datum&) const = default;
};

template <StatePart S>
Datum datum_of(const S& value) {
  Datum datum{.layers = layers_of_part(value).value_or(1)};
  if constexpr (Shape<S>::kinds[0] != StateKind::global) {
    datum.fields = erased(value);
  } else if constexpr (is_layered<S>) {
    for (const auto number : value)
      datum.numbers.emplace_back(static_cast<typename Shape<S>::Value>(number));
  } else {
    datum.numbers.emplace_back(static_cast<typename Shape<S>::Value>(value));
  }
  return datum;
}

struct DatumType {
  StateKind kind;
  bool is_complex, is_layered;

  bool operator==(const DatumType&) const = default;
};

template <StatePart S>
inline constexpr DatumType datum_type{Shape<S>::kinds[0], Shape<S>::is_complex, is_layered<S>};

struct TimedDatum {
  double time;
  std::shared_ptr<const Datum> value;
};

struct Supply {
  DatumType type;
  std::string name{};  ///< of an Input
  Datum value{};       ///< unless it is in time; for an Input, its first

  // Of an `in_time`.
  std::vector<double> times{};
  InTimeOptions options{};
  std::function<Datum(std::size_t)> frame{};
  bool is_in_memory = false;
  /// Of a stored run, in place of `frame`: the frames to interpolate at a time. `times` then has
  /// only its stops, and `value` only its count of layers.
  std::function<std::vector<TimedDatum>(double)> frames_near{};

  [[nodiscard]] bool is_input() const { return !name.empty(); }
  [[nodiscard]] bool is_in_time() const { return !times.empty(); }
};
using SharedSupply = std::shared_ptr<const Supply>;

// Each checks what it is given. `frames` is their count, if they are in memory.
SharedSupply input_supply(DatumType type, const std::string& name, const Datum& value);
SharedSupply layer_supply(DatumType type, const Datum& value);
SharedSupply time_supply(DatumType type, std::vector<double> times, const InTimeOptions& options,
                         std::function<Datum(std::size_t)> frame,
                         std::optional<std::size_t> frames);

struct LayerMatrix {
  std::size_t rows, columns;
  std::vector<double> entries{};  ///< row after row

  bool operator==(const LayerMatrix&) const = default;
};

}  // namespace detail
}  // namespace spin
