// The work in one step, counted as it is done, in operations on a whole field.
#include "csv.hpp"
#include "experiments.hpp"
#include "problems.hpp"
#include "spectral/arrays.hpp"
#include "support/profile.hpp"

namespace paper {
namespace {

using namespace spin::detail;

constexpr size_t n = 256;

// Records this thread's work for as long as it lives.
class Recording {
 public:
  Recording() { active_profile = &profile_; }
  ~Recording() { active_profile = nullptr; }
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;

  double count(Work work, size_t in_a_whole_field) {
    return static_cast<double>(profile_[work].count) / static_cast<double>(in_a_whole_field);
  }

 private:
  Profile profile_;
};

// A 2D transform is one FFT for each line, and one for each panel of each part.
// A solve takes all parts of a panel at once, and a product takes one.
template <class T>
void count_step(Csv& csv, const spin::Field<T>& start, spin::Scheme scheme) {
  spin::Solver solver(allen_cahn_equation(), start, options_for(scheme, 0.01));
  for (int i = 0; i < starting_steps; ++i) solver.step();
  Recording recording;
  solver.step();

  const Layout layout(n, n, single_rank());
  const size_t parts = parts_of<T>;
  csv.row(to_string(scheme), parts == 1 ? "real" : "complex",
          recording.count(Work::fft, line_count(layout, parts) + parts * layout.panels),
          recording.count(Work::solve, layout.panels),
          recording.count(Work::product, parts * layout.panels));
}

}  // namespace

void costs(const Folder& folder) {
  Csv csv(folder / "costs.csv", "scheme,field,ffts,solves,products");
  const auto start = allen_cahn_start(spin::Grid(n));
  for (const spin::Scheme scheme : all_schemes) {
    count_step(csv, start, scheme);
    count_step(csv, spin::Field<std::complex<double>>(start), scheme);
  }
}

}  // namespace paper
