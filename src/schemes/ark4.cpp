// ARK4(3)6L[2]SA, from Kennedy and Carpenter, "Additive Runge-Kutta schemes for
// convection-diffusion-reaction equations" (2003), with its last update damped.
#include "schemes/runge_kutta.hpp"

namespace spin::detail {
namespace {

constexpr Tableau::Weights ark4_nodes{0, 1. / 2, 83. / 250, 31. / 50, 17. / 20, 1};

// A fourth divided difference. Stage 1 is of lower order than the rest, and is left out.
constexpr double null_weight(size_t j) {
  double weight = 0.01;  // which makes it about the size of the first estimate
  for (const size_t i : {0U, 2U, 3U, 4U, 5U}) weight /= i == j ? 1 : ark4_nodes[j] - ark4_nodes[i];
  return weight;
}

constexpr Tableau ark4_tableau{
    .nodes = ark4_nodes,
    .implicit_part = {{
        {},
        {1. / 4, 1. / 4},
        {8611. / 62500, -1743. / 31250, 1. / 4},
        {5012029. / 34652500, -654441. / 2922500, 174375. / 388108, 1. / 4},
        {15267082809. / 155376265600, -71443401. / 120774400, 730878875. / 902184768,
         2285395. / 8070912, 1. / 4},
        {82889. / 524892, 0, 15625. / 83664, 69875. / 102672, -2260. / 8211, 1. / 4},
    }},
    .explicit_part = {{
        {},
        {1. / 2},
        {13861. / 62500, 6889. / 62500},
        {-116923316275. / 2393684061468, -2731218467317. / 15368042101831,
         9408046702089. / 11113171139209},
        {-451086348788. / 2902428689909, -2682348792572. / 7519795681897,
         12662868775082. / 11960479115383, 3355817975965. / 11060851509271},
        {647845179188. / 3216320057751, 73281519250. / 8382639484533, 552539513391. / 3454668386233,
         3354512671639. / 8306763924573, 4040. / 17871},
    }},
    .embedded = {4586570599. / 29645900160, 0, 178811875. / 945068544, 814220225. / 1159782912,
                 -3700637. / 11593932, 61727. / 225920},
    // On a mode of rate ρ, the error is 4hρ times the bare estimate.
    .safety = 10,
    .null_rule = {null_weight(0), 0, null_weight(2), null_weight(3), null_weight(4), null_weight(5),
                  0},
    .damping_power = 2,
    // These annihilate 1, c, c² and the stages of an infinitely stiff mode, and leave out stage 1.
    // The one freedom left cancels the z⁵ term in the stability function, which stays L-stable.
    .wave_weights = {0.19455239004648398, 0, -0.14851765867456537, -1.3041059177837938,
                     2.6681176980397821, -1.4100465116279070},
};

}  // namespace

const MethodKind ark4 = runge_kutta<ark4_tableau, LastUpdate::damped>;

}  // namespace spin::detail
