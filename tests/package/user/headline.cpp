// The headline run to t = 10. Its value at the north pole is known.
#include <iostream>
#include <spin/matrices.hpp>
#include <spin/spin.hpp>

int main() {
  using namespace spin::symbols;
  using namespace std::complex_literals;

  const double c = std::cos(std::atan(1) / 2), s = std::sin(std::atan(1) / 2);
  const auto pde = (u_t = 1e-4 * lap(u) + u - (1.0 + 1.5i) * u * abs2(u));
  const auto start = sample(
      spin::Grid(1024), (cos(40 * (c * x - s * z)) + cos(40 * y) + cos(40 * (s * x + c * z))) / 3);
  const auto end = solve(pde, start, {.t_end = 10, .dt = 0.1});
  if (std::abs(end(0, 0) - (-0.822647048780 - 0.101234182186i)) > 1e-7) return 1;
  if (spin::matrices::times_sin2(6).coeff(0, 0) != 0.5) return 1;

  try {
    save_png("headline.png", real(end));
    std::cout << "wrote a picture\n";
  } catch (const spin::Error& error) {
    std::cout << error.what() << '\n';
  }
}
