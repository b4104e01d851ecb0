// Solutions at six points, computed by other methods.
//
// The converged cases come from a spherical-harmonic Galerkin code with ETDRK4, and are good to
// 3e-8 or better. The Ginzburg-Landau ones are values of the discrete schemes themselves, at
// n = 1024 and dt = 0.1, computed as the paper writes them: the full doubled grid, and sparse LU.
#pragma once

#include <array>

#include "support/helpers.hpp"

namespace reference {

using Values = std::array<Z, 6>;

constexpr std::array<std::array<double, 2>, 6> points{
    {{0.4, 0.3}, {-2.0, 1.0}, {1.0, pi / 2}, {2.5, 2.2}, {-0.7, 3.0}, {0, 0}}};

template <class T>
double error(const spin::Field<T>& f, const Values& expected) {
  double worst = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    worst = std::max(worst, std::abs(f(points[i][0], points[i][1]) - expected[i]));
  }
  return worst;
}

constexpr Values allen_cahn{0.277044680905,  -0.930693385664, 0.654544263548,
                            -0.099891795084, -0.399225617782, 0.204861016020};
constexpr Values nls{Z(0.514072457615, -0.209512660870), Z(0.404483586815, -0.445822097978),
                     Z(0.434697461693, 0.685109506056),  Z(-0.364257854352, 0.614473749584),
                     Z(-1.031883060434, 1.391645609694), Z(0.512727816948, -0.207702837754)};
constexpr Values gierer_meinhardt_u{1.111839960492, 0.973389820748, 1.053061261978,
                                    0.996517107787, 1.105611408505, 1.083769620453};
constexpr Values gierer_meinhardt_v{1.219123959645, 0.996640380487, 1.096521628669,
                                    1.042228483555, 1.196967983161, 1.162050331209};
constexpr Values swift_hohenberg{0.279574731553, 0.173640599951, -0.084329425992,
                                 0.321530503459, 0.383039820990, 0.394480565796};
constexpr Values cahn_hilliard{0.363707477268, 0.277629135867, -0.091747683402,
                               0.381313185843, 0.417139499549, 0.422114314884};
constexpr Values cross_diffusion_u{0.715911622005, 0.808389801799, 0.646146641867,
                                   0.845248277694, 0.739777505094, 0.760017882056};
constexpr Values cross_diffusion_v{1.234166639475, 0.869991218128, 1.251276005894,
                                   0.826488312552, 1.169134562684, 1.105733991097};
constexpr Values forced{0.666201613209,  -0.584319090319, 0.647601114170,
                        -0.469186109609, 0.071108135614,  -0.002523684318};
constexpr Values kuramoto_sivashinsky{0.394337096535, 0.490121154331, -0.428042710657,
                                      0.883761159378, 1.016766753512, 1.079378717754};
constexpr Values keller_segel_u{1.302137819434, 1.037402876306, 1.054623999054,
                                1.163702171690, 1.270303049707, 1.220334224243};
constexpr Values keller_segel_v{1.152816434199, 0.916701975312, 1.129556026798,
                                0.910046301158, 1.109319000211, 1.068793065954};
constexpr Values shallow_water_curl{-0.143515437492, -0.025684944851, 0.271150327913,
                                    -0.191203605101, -0.073822640415, -0.252797062859};
constexpr Values shallow_water_div{0.029697030128, -0.163220767075, 0.115327949697,
                                   0.102156306784, 0.102806658129,  0.045255687340};
constexpr Values shallow_water_h{1.130332100198, 0.940252081780, 1.047873882583,
                                 0.841351038139, 0.913541081249, 1.121548768326};
constexpr Values flock_curl{-0.912660337587, -0.639842326170, 0.860652149950,
                            -0.890717181711, -0.634687428624, -0.502218179995};
constexpr Values flock_div{-0.597357685834, 0.735561755069,  -0.710412752270,
                           0.364388228720,  -0.056780250312, 0.169670856358};
constexpr Values ginzburg_landau_lirk4_t10{
    Z(-0.283924964164, -0.078922044021), Z(-0.081748891500, -0.919385400699),
    Z(0.676882260823, -0.658131578537),  Z(-0.491206747134, 0.716230904026),
    Z(-0.517592707131, -0.845842726821), Z(-0.822523837911, -0.101105462742)};
constexpr Values ginzburg_landau_bdf4_t10{
    Z(-0.284874460650, -0.079307225130), Z(-0.079957193826, -0.919538816020),
    Z(0.677622168973, -0.657581868767),  Z(-0.492323048525, 0.715481160563),
    Z(-0.514859777280, -0.847544345127), Z(-0.822647048780, -0.101234182186)};
constexpr Values ginzburg_landau_bdf4_t100{
    Z(0.861042450859, -0.239977067467),  Z(0.186067631353, 0.850973921085),
    Z(-0.749126325529, -0.571295997527), Z(0.846149906749, 0.468001305105),
    Z(0.029263973958, 0.920637900587),   Z(0.634032249116, 0.687830975376)};

}  // namespace reference
