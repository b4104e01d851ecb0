// LIRK4, the linearly implicit Runge-Kutta scheme of Calvo, de Frutos and Novo, as Montanelli and
// Nakatsukasa give it.
#include "schemes/runge_kutta.hpp"

namespace spin::detail {
namespace {

constexpr Tableau lirk4_tableau{
    .nodes = {0, 1. / 4, 3. / 4, 11. / 20, 1. / 2, 1},
    .implicit_part = {{
        {},
        {0, 1. / 4},
        {0, 1. / 2, 1. / 4},
        {0, 17. / 50, -1. / 25, 1. / 4},
        {0, 371. / 1360, -137. / 2720, 15. / 544, 1. / 4},
        {0, 25. / 24, -49. / 48, 125. / 16, -85. / 12, 1. / 4},
    }},
    .explicit_part = {{
        {},
        {1. / 4},
        {-1. / 4, 1},
        {-13. / 100, 43. / 75, 8. / 75},
        {-6. / 85, 42. / 85, 179. / 1360, -15. / 272},
        {0, 79. / 24, -5. / 8, 25. / 2, -85. / 6},
    }},
    .embedded = {0, 59. / 48, -17. / 96, 225. / 32, -85. / 12, 0},
    .safety = 1,
    // Without N(u⁺), no rule of this order has a weight at the first node.
    .null_rule = {-1. / 4, 1. / 2, -1. / 2, 0, 0, 0, 1. / 4},
    // 3 would keep the order. With 5, a start that is not stiff is the plain one but for rounding.
    .damping_power = 5,
};

}  // namespace

const MethodKind lirk4 = runge_kutta<lirk4_tableau, LastUpdate::plain>;
const MethodKind damped_lirk4 = runge_kutta<lirk4_tableau, LastUpdate::damped>;

}  // namespace spin::detail
