// Random equations, entered a term at a time so that none has to be compiled. They are smooth, so
// that a small grid resolves them.
#pragma once

#include <random>
#include <set>

#include "dsl/written.hpp"
#include "support/problems.hpp"

namespace random_equation {

using namespace spin::detail;
using K = TermKind;
using Layers = std::vector<Field<double>>;

inline const Grid grid(32);
// The factor of each derivative. Two of them must not outweigh the diffusion, or the equation could
// be ill-posed.
constexpr double slight = 0.1;

/// The values of the inputs. Two sets of them, with weights, make a third.
using Inputs = std::tuple<double, Z, Layers, spin::VectorField, std::vector<double>>;

inline Field<double> gentle(std::uint64_t seed) { return 0.3 * spin::random_field(grid, 3, seed); }
inline spin::VectorField gentle_flow(std::uint64_t seed) {
  return sample(grid, (grad(gentle(seed)) + perp(grad(gentle(seed + 500)))) / 2);
}

inline Inputs inputs(std::uint64_t seed, bool is_complex) {
  const auto s = static_cast<double>(seed);
  return {0.6 + 0.1 * std::sin(s),
          Z(0.5 * std::cos(s), is_complex ? 0.3 : 0),
          {gentle(seed + 1), gentle(seed + 2)},
          gentle_flow(seed + 3),
          {0.5 + 0.2 * std::cos(s), 0.8}};
}

/// u has two layers, and c is global. The second unknown is a vector in a real problem.
class Maker {
 public:
  Maker(std::uint64_t seed, bool is_complex, const Inputs& values)
      : problem(is_complex, {{0, "u", StateKind::scalar},
                             {1, "v", is_complex ? StateKind::scalar : StateKind::vector},
                             {2, "c", StateKind::global}}),
        random_(seed),
        is_complex_(is_complex) {
    problem.set_layers({2, {}, {}});
    gain_ = supply_of(spin::Input("gain", std::get<0>(values)));
    const Z shift = std::get<1>(values);
    shift_ = is_complex ? supply_of(spin::Input("shift", shift))
                        : supply_of(spin::Input("shift", shift.real()));
    source_ = problem.supplied(supply_of(spin::Input("source", std::get<2>(values))));
    flow_ = problem.supplied(supply_of(spin::Input("flow", std::get<3>(values))));
    rates_ = problem.supplied(supply_of(spin::Input("rates", std::get<4>(values))));
    const auto way = static_cast<spin::Interpolation>(seed % 3);
    data_ = problem.supplied(
        lower(spin::in_time({0.0, 0.043, 0.1, 0.21, 2.0},
                            Layers{gentle(1), gentle(2), gentle(3), gentle(4), gentle(5)}, {way}))
            .supply);

    const TermId u = problem.unknown(0), v = problem.unknown(1);
    const TermId diffusivity =
        call(K::plus, {scaled(0.1, rates_), scaled(0.05, problem.supplied(shift_))});
    TermId of_u =
        call(K::plus, {call(K::times, {diffusivity, op(K::lap, u)}), across(op(K::implicit, u))});
    TermId of_v = scaled(0.1, call(K::times, {problem.supplied(gain_), op(K::lap, v)}));
    of_u = call(K::plus,
                {of_u, is_complex ? scaled(0.01i, op(K::lap, v)) : scaled(-0.3, op(K::div, v))});
    if (!is_complex) of_v = call(K::plus, {of_v, scaled(-0.3, op(K::grad, problem.layer(u, 1)))});
    const auto side = [&](TermId linear, TermId rest) {
      return SplitSide{call(K::plus, {linear, rest}), linear, rest};
    };
    const TermId rest_u = call(K::plus, {scalar(3), call(K::times, {scalar(2), source_})});
    const TermId rest_v = single(is_complex ? scalar(3) : vector(3));
    const TermId rest_c = op(K::mean, single(scalar(3)));
    problem.set_equations(
        {side(of_u, rest_u), side(of_v, rest_v), side(problem.number(0), rest_c)});
  }

  Problem problem;

 private:
  std::size_t pick(std::size_t count) { return random_() % count; }
  double weight() { return static_cast<double>(pick(200)) / 200 - 0.45; }
  const Traits& traits(TermId id) { return problem.written()->traits[id]; }

  TermId call(K kind, std::initializer_list<TermId> operands) {
    unsigned complex = 0, bit = 1;
    for (const TermId id : operands)
      complex |= std::exchange(bit, 2 * bit) * (traits(id).is_complex ? 1 : 0);
    return problem.call(kind, operands, complex);
  }
  // These pick after their operands have, so that every compiler makes the same equation.
  TermId call_one_of(std::span<const K> kinds, std::initializer_list<TermId> operands) {
    return call(kinds[pick(kinds.size())], operands);
  }
  TermId apply_one_of(std::span<const K> kinds, std::initializer_list<TermId> operands) {
    return problem.apply(kinds[pick(kinds.size())], operands);
  }
  TermId op(K kind, TermId a) { return problem.apply(kind, {a}); }
  TermId scaled(Z factor, TermId a) { return call(K::times, {problem.number(factor), a}); }
  TermId near(double middle, TermId a) {
    return call(K::plus, {problem.number(middle), scaled(0.2, a)});
  }
  TermId real(TermId a) {
    return traits(a).is_complex ? call(pick(2) == 0 ? K::real : K::imag, {a}) : a;
  }
  TermId sine() { return call(K::cos, {problem.coordinate(Coordinate::latitude)}); }

  // With two layers, whatever it had.
  TermId layered(TermId a) { return call(K::times, {rates_, a}); }
  TermId single(TermId a) { return problem.layer(layered(a), static_cast<long long>(pick(2))); }
  TermId with(K kind, std::vector<double> entries, TermId a) {
    return problem.with_matrix(
        kind, std::make_shared<LayerMatrix>(LayerMatrix{entries.size() / 2, 2, entries}), a);
  }
  TermId across(TermId a) { return with(K::across, {weight(), weight(), 0, weight()}, a); }

  // Those that take scalars and vectors alike.
  TermId either(TermId a, TermId b, int depth) {
    using Kind = DegreeFunction::Kind;
    switch (pick(17)) {
      case 0:
        return call(K::plus, {a, b});
      case 1:
        return call(K::minus, {call(K::negate, {a}), b});
      case 2:
        return call(K::over, {a, near(2, scalar(depth - 1))});
      case 3:
        return call(
            K::where,
            {call(K::less, {problem.coordinate(Coordinate::t), problem.number(0.07)}), a, b});
      case 4:
        return scaled(0.01, op(K::lap, a));
      case 5:
        return op(K::inv_lap, a);
      case 6:
        return scaled(slight, op(K::d_lambda, a));
      case 7:
        return op(K::zonal_mean, a);
      case 8:
        return scaled(0.1, problem.by_degree({.kind = Kind::frac_lap, .input = gain_}, a));
      case 9:
        return problem.by_degree(
            {.kind = Kind::helmholtz, .is_complex = is_complex_, .input = shift_}, scaled(0.1, a));
      case 10:
        return across(layered(a));
      case 11:
        return with(K::across, {weight(), weight()}, layered(a));
      case 12:
        return with(K::layered_helmholtz, {-2, 2, 1, -1}, layered(a));
      case 13:
        return scaled(slight, problem.apply(K::advect, {vector(depth - 1), a}));
      case 14: {
        const auto g = [](const void*, double l) { return 1.0 / (1.0 + Z(1, 0.5) * l * (l + 1)); };
        const auto h = [](const void*, double l) { return Z(1 / (2 + l * (l + 1))); };
        return problem.by_degree({Kind::by_degree, is_complex_, {}, is_complex_ ? +g : +h}, a);
      }
      default:
        return call(K::times, {scalar(depth - 1), a});
    }
  }

  TermId scalar(int depth) {
    if (depth == 0) {
      const TermId leaves[] = {problem.unknown(0),
                               problem.unknown(0),
                               problem.unknown(0),
                               problem.unknown(is_complex_ ? 1 : 0),
                               problem.unknown(2),
                               source_,
                               data_,
                               problem.supplied(gain_),
                               problem.supplied(shift_),
                               problem.coordinate(Coordinate::x),
                               problem.coordinate(Coordinate::t)};
      return leaves[pick(std::size(leaves))];
    }
    const TermId a = scalar(depth - 1), b = scalar(depth - 1);
    constexpr K of_any[] = {K::abs2, K::real, K::imag, K::conj, K::exp,  K::sin,  K::cos,
                            K::tan,  K::sinh, K::cosh, K::tanh, K::asin, K::acos, K::atan};
    constexpr K of_positive[] = {K::abs, K::sqrt, K::log},
                of_real[] = {K::erf, K::erfc, K::expm1, K::log1p};
    constexpr K of_two[] = {K::min, K::max, K::atan2, K::hypot}, of_vector[] = {K::div, K::curl},
                of_vectors[] = {K::dot, K::cross}, components[] = {K::east, K::north};
    switch (pick(19)) {
      case 0:
      case 1:
      case 2:
        return call(of_any[pick(std::size(of_any))], {near(0.1, a)});
      case 3:
        return call(of_positive[pick(3)], {near(1.5, a)});
      case 4:
        return call_one_of(of_real, {near(0.1, real(a))});
      case 5:
        return call_one_of(of_two, {near(0.5, real(a)), near(1.6, real(b))});
      case 6:
        return pick(2) == 0 ? call(K::power, {near(1.2, a), near(1, b)})
                            : call(K::whole_power, {near(1, a), problem.number(-2)});
      case 7:
        return scaled(slight, apply_one_of(of_vector, {vector(depth - 1)}));
      case 8:
        return apply_one_of(of_vectors, {vector(depth - 1), vector(depth - 1)});
      case 9:
        return scaled(slight, problem.apply(K::jacobian, {a, b}));
      case 10:
        return pick(2) == 0 ? op(K::mean, a) : scaled(0.1, op(K::integral, a));
      case 11:
        return call(K::times, {sine(), apply_one_of(components, {vector(depth - 1)})});
      default:
        return either(a, b, depth);
    }
  }

  TermId vector(int depth) {
    if (depth == 0) return is_complex_ || pick(3) == 0 ? flow_ : problem.unknown(1);
    switch (pick(9)) {
      case 0:
        return scaled(slight, op(K::grad, scalar(depth - 1)));
      case 1:
        return op(K::perp, vector(depth - 1));
      case 2:
        return op(K::solenoidal, vector(depth - 1));
      case 3:
        return scaled(0.5, problem.apply(K::tangent, {scalar(depth - 1), problem.number(1),
                                                      scalar(depth - 1)}));
      case 4:
        return problem.apply(K::east_north, {call(K::times, {sine(), scalar(depth - 1)}),
                                             call(K::times, {sine(), scalar(depth - 1)})});
      default: {
        const TermId a = vector(depth - 1);
        return either(a, vector(depth - 1), depth);
      }
    }
  }

  std::mt19937_64 random_;
  bool is_complex_;
  SharedSupply gain_, shift_;
  TermId source_ = 0, flow_ = 0, rates_ = 0, data_ = 0;
};

}  // namespace random_equation
