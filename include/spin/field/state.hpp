// States: a field, a vector field, a number, a std::vector of layers of one of those, or a
// std::array or std::tuple of any of them.
#pragma once

#include <optional>
#include <spin/field/vector_field.hpp>
#include <tuple>
#include <vector>

namespace spin::detail {

/// A state with its types erased: each layer of each unknown in turn. A vector takes two places:
/// east, and then north.
using ErasedState = std::vector<SharedValues>;

/// How many layers an unknown has; or nothing, if its state is no std::vector.
using LayerCount = std::optional<std::size_t>;
using LayerCounts = std::vector<LayerCount>;

constexpr std::size_t places_of(StateKind kind) { return kind == StateKind::vector ? 2 : 1; }

template <class S>
struct Shape {
  static constexpr std::size_t size = 0;
  static constexpr bool is_complex = false;
  static constexpr std::array<StateKind, 0> kinds{};
  template <Scalar T>
  using With = Field<T>;
};

template <class S>
concept AState = (Shape<S>::size > 0);

template <class S>
concept OneField = is_field<S> || std::same_as<S, VectorField>;

template <Scalar S>
struct Shape<Field<S>> {
  using Value = S;
  static constexpr std::size_t size = 1;
  static constexpr bool is_complex = detail::is_complex<S>;
  static constexpr std::array<StateKind, 1> kinds{StateKind::scalar};
  template <Scalar T>
  using With = Field<T>;

  static void append(const Field<S>& field, ErasedState& to) { to.push_back(shared_values(field)); }
  static Field<S> take(const SharedValues*& from) { return Field<S>(*from++); }
};

template <>
struct Shape<VectorField> {
  using Value = double;
  static constexpr std::size_t size = 1;
  static constexpr bool is_complex = false;
  static constexpr std::array<StateKind, 1> kinds{StateKind::vector};
  template <Scalar T>
  using With = VectorField;

  static void append(const VectorField& field, ErasedState& to) {
    to.push_back(shared_values(components_of(field).east));
    to.push_back(shared_values(components_of(field).north));
  }
  static VectorField take(const SharedValues*& from) {
    return VectorField(Components{Field<double>(*from++), Field<double>(*from++)});
  }
};

template <Number S>
struct Shape<S> {
  using Value = Promoted<S>;
  static constexpr std::size_t size = 1;
  static constexpr bool is_complex = detail::is_complex<S>;
  static constexpr std::array<StateKind, 1> kinds{StateKind::global};
  template <Scalar T>
  using With = T;

  static void append(const S& number, ErasedState& to) {
    to.push_back(number_values(static_cast<Value>(number), parts_of<Value>));
  }
  static S take(const SharedValues*& from) {
    if constexpr (is_complex) {
      return number_of(**from++);
    } else {
      return number_of(**from++).real();
    }
  }
};

template <class S>
concept OneLayer = OneField<S> || Number<S>;

template <class S>
inline constexpr bool is_layered = false;
template <OneLayer S>
inline constexpr bool is_layered<std::vector<S>> = true;

/// The state of one unknown.
template <class S>
concept StatePart = OneLayer<S> || is_layered<S>;

template <OneLayer S>
struct Shape<std::vector<S>> : Shape<S> {
  template <Scalar T>
  using With = std::vector<typename Shape<S>::template With<T>>;

  static void append(const std::vector<S>& layers, ErasedState& to) {
    for (const S& layer : layers) Shape<S>::append(layer, to);
  }
};

template <StatePart S>
LayerCount layers_of_part([[maybe_unused]] const S& part) {
  if constexpr (is_layered<S>) {
    return part.size();
  } else {
    return {};
  }
}

template <StatePart S>
S take_part(const SharedValues*& from, [[maybe_unused]] const LayerCounts& layers,
            [[maybe_unused]] std::size_t unknown) {
  if constexpr (is_layered<S>) {
    S part;
    while (part.size() < layers[unknown]) part.push_back(Shape<typename S::value_type>::take(from));
    return part;
  } else {
    return Shape<S>::take(from);
  }
}

template <class Whole, class Indices>
struct ShapeOfSeveral;
template <class Whole, std::size_t... I>
struct ShapeOfSeveral<Whole, std::index_sequence<I...>> {
  template <std::size_t At>
  using Part = Shape<std::tuple_element_t<At, Whole>>;

  static constexpr std::size_t size = sizeof...(I);
  static constexpr bool is_complex = (Part<I>::is_complex || ...);
  static constexpr std::array<StateKind, size> kinds{Part<I>::kinds[0]...};
  using Value = std::conditional_t<is_complex, std::complex<double>, double>;

  static void append(const Whole& state, ErasedState& to) {
    (Part<I>::append(std::get<I>(state), to), ...);
  }
  static LayerCounts layers(const Whole& state) { return {layers_of_part(std::get<I>(state))...}; }
  static Whole take(const SharedValues*& from, const LayerCounts& layers) {
    return Whole{take_part<std::tuple_element_t<I, Whole>>(from, layers, I)...};
  }
};

template <StatePart F, std::size_t K>
struct Shape<std::array<F, K>> : ShapeOfSeveral<std::array<F, K>, std::make_index_sequence<K>> {
  template <Scalar T>
  using With = std::array<typename Shape<F>::template With<T>, K>;
};

template <StatePart... F>
struct Shape<std::tuple<F...>> : ShapeOfSeveral<std::tuple<F...>, std::index_sequence_for<F...>> {
  template <Scalar T>
  using With = std::tuple<typename Shape<F>::template With<T>...>;
};

template <AState S>
ErasedState erased(const S& state) {
  ErasedState values;
  Shape<S>::append(state, values);
  return values;
}

template <AState S>
LayerCounts layers_of(const S& state) {
  if constexpr (StatePart<S>) {
    return {layers_of_part(state)};
  } else {
    return Shape<S>::layers(state);
  }
}

/// A state with its types erased, and the kind and the layers of each unknown.
struct AnyState {
  ErasedState values;
  std::span<const StateKind> kinds;
  LayerCounts layers;

  [[nodiscard]] const SharedValues* first_of(std::size_t unknown, std::size_t layer = 0) const {
    const SharedValues* first = values.data();
    for (std::size_t i = 0; i < unknown; ++i) first += places_of(kinds[i]) * layers[i].value_or(1);
    return first + places_of(kinds[unknown]) * layer;
  }
};

template <AState S>
AnyState any_state(const S& state) {
  return {erased(state), Shape<S>::kinds, layers_of(state)};
}

/// `layers` is read only for the unknowns that have them.
template <AState S>
S typed(const ErasedState& values, const LayerCounts& layers = {}) {
  const SharedValues* from = values.data();
  if constexpr (StatePart<S>) {
    return take_part<S>(from, layers, 0);
  } else {
    return Shape<S>::take(from, layers);
  }
}

}  // namespace spin::detail
