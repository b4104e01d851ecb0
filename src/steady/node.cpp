#include "steady/node.hpp"

#include <algorithm>

#include "steady/states.hpp"

namespace spin::detail {

size_t Node::zero_modes() const {
  return static_cast<size_t>(std::count_if(rates.begin(), rates.end(), [](const Rate& rate) {
    return std::abs(rate.value) <= rate.margin;
  }));
}

std::vector<Rate> Node::rates_but(size_t zeros) const {
  std::vector<Rate> rest = rates;
  for (; zeros > 0 && !rest.empty(); --zeros) {
    rest.erase(std::min_element(rest.begin(), rest.end(), [](const Rate& a, const Rate& b) {
      return std::abs(a.value) < std::abs(b.value);
    }));
  }
  return rest;
}

SharedNode Path::correct(const KrylovVector& predicted, const KrylovVector* normal) {
  const Constraints constraints{&totals, normal, &predicted, units};
  for (;;) {
    std::optional<Iterate> at = family.attempt(predicted);
    if (!at) return nullptr;
    const Outcome outcome = newton(family, *at, constraints, Guess::close);
    if (!outcome.is_steady) return nullptr;
    if (holds_alone(family, *at, constraints, outcome)) {
      family.report.residual = std::max(family.report.residual, outcome.residual);
      return std::make_shared<Node>(Node{std::move(*at)});
    }
    totals = {};  // they were conserved only at the first parameter
  }
}

bool Path::find_tangent(Node& node, const KrylovVector& normal, double radius) try {
  Linearisation linear(family, node.at, {&totals, &normal, &node.at.x, units});
  linear.solve_for_tangent();
  node.tangent = {node.at.dynamics().make_state()};
  return linear.best_within(radius, node.tangent).residual < 1e-3;
} catch (const NotFinite&) {
  return false;
}

void Path::judge(Node& node, size_t count) {
  node.unstable = node.most = -1;
  if (max_unstable == 0) return;
  const Iterate& at = node.at;
  const auto give_up = [&](const char* why) {
    family.warn("stability", "the stability at the parameter ", family.parameter(at.place()),
                " is not known, and is given as -1, since ", why);
  };
  try {
    at.linearise();
    const Scales scales(at);
    Rightmost search(*at.member, scales, scales.units(largest_of(at.dynamics(), at.x.modes)),
                     {.count = count,
                      .most_unstable = static_cast<size_t>(max_unstable) + 1,
                      .tolerance = 1e-7,
                      .state_error = 10 * std::min(tails_of(at, units).worst(), Tails::limit)});
    if (!search.is_complete())
      return give_up("its rates lie too close together; give every unknown some diffusion");
    node.rates = rates_of(search);
    const auto decays = [](const Rate& rate) { return rate.value.real() < -rate.margin; };
    check_modes(family, search, {node.rates.begin(), std::ranges::find_if(node.rates, decays)});
    check_blind_spots(family, *at.member, search.negligible());
    const auto growing = std::count_if(node.rates.begin(), node.rates.end(), [](const Rate& rate) {
      return rate.value.real() > rate.margin;
    });
    if (const auto next = search.next())
      node.rates.push_back({next->rate, std::max({search.negligible(next->rate), 3 * next->error,
                                                  next->rate.real()})});
    if (growing > max_unstable) return give_up("more modes grow than max_unstable; raise that");
    node.unstable = node.most = static_cast<int>(growing);
  } catch (const NotFinite&) {
    give_up("its linear systems are too hard; add diffusion");
  }
}

}  // namespace spin::detail
