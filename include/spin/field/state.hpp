// States: a field, a vector field, a number, or a std::array or std::tuple of them.
#pragma once

#include <spin/field/vector_field.hpp>
#include <tuple>
#include <vector>

namespace spin::detail {

/// A state with its types erased. A vector takes two places: east, and then north.
using ErasedState = std::vector<SharedValues>;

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
concept StatePart = OneField<S> || Number<S>;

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
  static Whole take(const SharedValues*& from) { return Whole{Part<I>::take(from)...}; }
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

/// A state with its types erased, and the kind of each unknown.
struct AnyState {
  ErasedState values;
  std::span<const StateKind> kinds;

  [[nodiscard]] const SharedValues* first_of(std::size_t unknown) const {
    const SharedValues* first = values.data();
    for (const StateKind kind : kinds.first(unknown)) first += kind == StateKind::vector ? 2 : 1;
    return first;
  }
};

template <AState S>
AnyState any_state(const S& state) {
  return {erased(state), Shape<S>::kinds};
}

template <AState S>
S typed(const ErasedState& values) {
  const SharedValues* from = values.data();
  return Shape<S>::take(from);
}

}  // namespace spin::detail
