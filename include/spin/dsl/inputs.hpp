// Coefficients that change during a run: those that the caller sets, and data in time.
#pragma once

#include <initializer_list>
#include <spin/dsl/nonlocal.hpp>

namespace spin {

/// A named coefficient, which `Solver::set` can change. T is a double, a std::complex<double>, a
/// Field or a VectorField; or a std::vector of one of those, for layers. An equation knows it by
/// its name, and starts with this value.
template <detail::StatePart T>
class Input {
 public:
  using value_type = T;

  Input(const std::string& name, const T& value)
      : supply_(detail::input_supply(detail::datum_type<T>, name, detail::datum_of(value))) {}

  // There is no move, so an input is never empty.
  Input(const Input&) = default;
  Input& operator=(const Input&) = default;

  [[nodiscard]] const std::string& name() const { return supply_->name; }

 private:
  friend const detail::SharedSupply& supply_of(const Input& input) { return input.supply_; }

  detail::SharedSupply supply_;
};

template <detail::StatePart T>
Input(const std::string&, const T&)
    -> Input<typename detail::Shape<T>::template With<typename detail::Shape<T>::Value>>;

namespace detail {

template <class R>
concept TimeList = requires(const R& list) {
  requires std::is_arithmetic_v<std::remove_cvref_t<decltype(*std::begin(list))>>;
};

template <class F>
using FrameOf = std::remove_cvref_t<std::invoke_result_t<F&, std::size_t>>;

template <TimeList Times, class F>
auto supply_in_time(const Times& times, F frame, const InTimeOptions& options,
                    std::optional<std::size_t> frames) {
  std::vector<double> list(std::begin(times), std::end(times));
  const auto erased_frame = [shared = std::make_shared<F>(std::move(frame))](std::size_t k) {
    return datum_of((*shared)(k));
  };
  constexpr DatumType type = datum_type<FrameOf<F>>;
  return terminal(
      Supplied<type, true>{time_supply(type, std::move(list), options, erased_frame, frames)});
}

}  // namespace detail

/// The expression that is `values[k]` at `times[k]`, and is interpolated between them.
template <detail::TimeList Times = std::vector<double>, detail::StatePart T>
[[nodiscard]] auto in_time(const Times& times, std::vector<T> values,
                           const InTimeOptions& options = {}) {
  const std::size_t count = values.size();
  return detail::supply_in_time(
      times, [all = std::move(values)](std::size_t k) -> T { return all[k]; }, options, count);
}

template <detail::TimeList Times = std::vector<double>, detail::StatePart T>
[[nodiscard]] auto in_time(const Times& times, std::initializer_list<T> values,
                           const InTimeOptions& options = {}) {
  return in_time(times, std::vector<T>(values), options);
}

/// The same, with the value `frame(k)`. A run calls that when it comes near `times[k]`, on its own
/// thread and on all MPI ranks together, and keeps only the few frames that it is using.
template <detail::TimeList Times = std::vector<double>, std::move_constructible F>
  requires detail::StatePart<detail::FrameOf<F>>
[[nodiscard]] auto in_time(const Times& times, F frame, const InTimeOptions& options = {}) {
  return detail::supply_in_time(times, std::move(frame), options, std::nullopt);
}

/// Anything else gets a sentence, when the equation is written.
template <class Times = std::vector<double>, class Values>
[[nodiscard]] auto in_time(const Times&, const Values&, const InTimeOptions& = {})
  requires(!detail::TimeList<Times> ||
           !(
               detail::is_layered<Values> ||
               requires { requires detail::StatePart<detail::FrameOf<Values>>; } ||
               requires { requires detail::is_layered<typename Values::value_type>; }))
{
  return detail::terminal(detail::Faulty<detail::Fault::bad_data>{});
}

// An input can also be the parameter of these two.

template <detail::Symbolic A>
[[nodiscard]] auto frac_lap(const A& a, const Input<double>& s) {
  return detail::call_expression(
      detail::DegreeOp<false>{
          {.kind = detail::DegreeFunction::Kind::frac_lap, .input = supply_of(s)}},
      a);
}

template <detail::Symbolic A, Scalar T>
[[nodiscard]] auto helmholtz(const A& a, const Input<T>& c) {
  constexpr bool is_complex = detail::is_complex<T>;
  return detail::call_expression(
      detail::DegreeOp<is_complex>{{.kind = detail::DegreeFunction::Kind::helmholtz,
                                    .is_complex = is_complex,
                                    .input = supply_of(c)}},
      a);
}

}  // namespace spin
