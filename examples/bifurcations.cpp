// Steady states of the Swift-Hohenberg equation, tuned to degree 6. The flat state loses stability
// to 13 modes at r = 0, and a branch with the symmetry of the icosahedron crosses it there. On one
// side it turns at a fold, and becomes 12 stable spots.
//
//   ./bifurcations --html
#include <algorithm>
#include <fstream>
#include <spin/app.hpp>

using namespace spin::symbols;

namespace {

constexpr double lowest = -0.12, highest = 0.06;  // r

using Branch = std::vector<spin::BranchPoint<spin::Field<double>>>;

// The coefficient of the icosahedral harmonic.
using Measure = std::function<double(const spin::Field<double>&)>;

std::ofstream create(const std::string& path) {
  std::ofstream file(path);
  if (!file) throw std::runtime_error("cannot write '" + path + "'; give another --out");
  file.exceptions(std::ios::failbit | std::ios::badbit);
  return file;
}

void save_table(const std::string& path, const std::vector<Branch>& branches, const Measure& size) {
  std::ofstream file = create(path);
  file.precision(10);
  file << "branch,r,amplitude,unstable,is_fold,is_bifurcation\n";
  for (std::size_t i = 0; i < branches.size(); ++i) {
    for (const auto& point : branches[i])
      file << i << ',' << point.parameter << ',' << size(point.state) << ',' << point.unstable
           << ',' << point.is_fold << ',' << point.is_bifurcation << '\n';
  }
  file.close();
}

void save_diagram(const std::string& path, const std::vector<Branch>& branches,
                  const Measure& size) {
  const auto across = [](double r) { return 70 + 500*(r - lowest)/(highest - lowest); };
  const auto down = [](double amplitude) { return 310 - 110*amplitude; };
  std::ofstream file = create(path);
  file
      << R"(<svg xmlns="http://www.w3.org/2000/svg" width="600" height="420" font-family="sans-serif")"
         R"( font-size="14" text-anchor="middle"><rect width="600" height="420" fill="white"/>)"
         R"(<path d="M70 30V370H570" fill="none" stroke="gray"/><text x="320" y="412">r</text>)"
         R"svg(<text transform="rotate(-90)" x="-200" y="24">amplitude</text><text x="320" y="20">)svg"
         "solid: stable; dashed: unstable; red: a fold; blue: a bifurcation</text>\n";
  for (const double r : {-0.1, -0.05, 0.0, 0.05})
    file << "<text x='" << across(r) << "' y='390'>" << r << "</text>\n";
  for (const double amplitude : {0, 1, 2})
    file << "<text x='55' y='" << down(amplitude) + 5 << "'>" << amplitude << "</text>\n";
  for (const Branch& branch : branches) {
    for (std::size_t i = 0; i < branch.size(); ++i) {
      const auto &a = branch[i == 0 ? 0 : i - 1], &b = branch[i];
      file << "<path d='M" << across(a.parameter) << ' ' << down(size(a.state)) << 'L'
           << across(b.parameter) << ' ' << down(size(b.state))
           << "' stroke='black' stroke-width='2'"
           << (std::max(a.unstable, b.unstable) > 0 ? " stroke-dasharray='3 4'" : "") << "/>\n";
      if (!b.is_fold && !b.is_bifurcation) continue;
      file << "<circle r='4' cx='" << across(b.parameter) << "' cy='" << down(size(b.state))
           << "' fill='" << (b.is_fold ? "crimson" : "royalblue") << "'/>\n";
    }
  }
  file << "</svg>\n";
  file.close();
}

}  // namespace

void model(spin::App& app) {
  const double g = app.parameter("g", 1, "The strength of the quadratic term");
  const auto make = [g](double r) {
    return u_t = r*u - (u + lap(u)/21 + lap(lap(u))/1764) + g*u*u - pow<3>(u);
  };

  // --start gives another direction in which to leave the flat state.
  const spin::Grid& grid = app.grid();
  const auto wanted = app.start_file().empty()
                          ? std::sqrt(11.0)*spherical_harmonic(grid, 6, 0) +
                                std::sqrt(14.0)*spherical_harmonic(grid, 6, 5)
                          : app.start_field();
  const auto pattern = wanted/norm(wanted);

  std::vector<Branch> branches{
      follow_branch(make, sample(grid, 0*z), {.from = lowest, .to = highest})};
  const auto onset = std::ranges::find_if(branches[0], &Branch::value_type::is_bifurcation);
  if (onset == branches[0].end()) throw std::runtime_error("degree 6 needs a larger --n");
  const auto [r, flat] = std::pair(onset->parameter, onset->state);
  app.say("Bifurcation at r = ", std::round(1e6*r)/1e6 + 0.0, ", to ", onset[1].unstable,
          " modes");

  for (const double step : {0.03, -0.03})
    branches.push_back(
        follow_branch(make, flat, step*pattern, {.from = lowest, .to = highest, .start = r}));

  for (const auto& point : branches[1]) {
    if (point.is_fold) app.say("Fold at r = ", point.parameter);
  }
  const Measure amplitude = [&](const auto& state) { return integral(state*pattern); };
  save_table(app.file(".csv"), branches, amplitude);
  save_diagram(app.file(".svg"), branches, amplitude);
  app.say("Table: ", app.file(".csv"), "\nDiagram: ", app.file(".svg"));
  app.save(branches[1].back().state);
  app.save(branches[2].back().state, "_holes");
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "bifurcations", .title = "Swift-Hohenberg", .n = 64});
}
