// Writes pages of known solutions: `maker KIND PATH TITLE`. It reads times from its input, adds a
// frame at each, and then answers with a line.
#include <iostream>
#include <spin/spin.hpp>

using namespace spin::symbols;

void serve(auto solver, const spin::HtmlWriter& page) {
  for (double time = 0; std::cin >> time; std::cout << "written" << std::endl)
    solver.advance_to(time, spin::at_times({time}, page));
}

// h is k + x + t in layer k of five, and the wind turns about the x axis at the rate k + 1.
void serve_layers(const spin::HtmlWriter& page, const spin::Grid& grid) {
  page.begin({.equation = "", .unknowns = {"h", "wind", "floor", "mass"}, .scheme = ""});
  const auto turn = sample(grid, tangent(0, -z, y));
  for (double time = 0; std::cin >> time; std::cout << "written" << std::endl) {
    std::vector<spin::Field<double>> h;
    for (const double k : {0, 1, 2, 3, 4}) h.push_back(sample(grid, k + x + time));
    page(time, std::tuple{h, std::vector{turn, 2 * turn}, sample(grid, 7 + x),
                          std::vector{10.0, 11.0, 12.0}});
  }
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const bool has_layers = argv[1] == std::string("layers");
  const spin::HtmlWriter page(argv[2],
                              {.picture = {.title = argv[3], .theta = std::numbers::pi / 2},
                               .append = true,
                               .layer = has_layers ? -2 : 0});
  const spin::Grid grid(16);
  const spin::Options options{.dt = 0.01, .parameters = {{"note", argv[3]}}};
  if (has_layers) {
    serve_layers(page, grid);
  } else if (argv[1] == std::string("complex")) {
    const std::complex<double> i(0, 1);
    serve(spin::Solver(u_t = i * lap(u), sample(grid, x + i * y), options), page);
  } else {
    constexpr spin::Unknown<0> heat("<img src=x onerror=alert(1)>");
    constexpr spin::VectorUnknown<1> wind("wind");
    constexpr spin::GlobalUnknown<2> clock("clock");
    const spin::System pde{ddt(heat) = 0.5 * lap(heat), ddt(wind) = -wind, ddt(clock) = 1};
    serve(
        spin::Solver(
            pde, std::tuple{sample(grid, x + 2 * y + 3 * z), sample(grid, tangent(0, -z, y)), 0.0},
            options),
        page);
  }
}
