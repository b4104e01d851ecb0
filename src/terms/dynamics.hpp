// The arrays of a run, and the explicit term N(u, t) as the schemes see it. To them, a vector
// unknown is two scalar ones: its curl and its divergence.
#pragma once

#include "dsl/discretise.hpp"
#include "spectral/degree_filter.hpp"
#include "spectral/sizes.hpp"
#include "terms/passes.hpp"

namespace spin::detail {

struct DynamicsOptions {
  size_t threads = 0;
  Planning planning = Planning::estimated;
  bool dealias = false;
  double dt = 1;              ///< for noise
  double filtered_steps = 0;  ///< steps shorter than this end with the isotropic filter
};

/// What a run has cost.
struct Effort {
  long long evaluations = 0;             ///< of N
  long long solves = 0, iterations = 0;  ///< of Krylov methods

  /// About, in evaluations.
  [[nodiscard]] double cost() const {
    return static_cast<double>(evaluations + 2 * solves + 2 * iterations);
  }
};

/// Takes a panel of a result, which it may overwrite.
using Receiver = FunctionRef<void(Task, double*)>;

/// Holds one argument u, ready for the row pass. A *stage* evaluates N(u) in the row pass, and in
/// the panel pass hands it to the scheme, which returns the next argument while it is in cache.
class Dynamics {
 public:
  Dynamics(SharedDiscretisation problem, DynamicsOptions options);

  [[nodiscard]] const Discretisation& problem() const { return *problem_; }
  [[nodiscard]] const Character& character() const { return problem_->character; }
  [[nodiscard]] const Layout& layout() const { return layout_of(grid()); }
  [[nodiscard]] const Transform& transform() const { return transform_; }
  [[nodiscard]] Transform& transform() { return transform_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] Bandwidth bandwidth() const { return bandwidth_; }
  [[nodiscard]] const PassOptions& pass_options() const { return pass_options_; }
  [[nodiscard]] DegreeFilter& filter();

  /// Of one unknown.
  [[nodiscard]] size_t parts() const { return problem().is_complex ? 2 : 1; }

  /// The doubles in one panel of a state, and those of them that come before its global unknowns.
  [[nodiscard]] size_t size() const { return extent(problem().unknowns).first; }
  [[nodiscard]] size_t spatial_size() const { return extent(problem().spatial).first; }

  /// Where an unknown is in a panel.
  [[nodiscard]] Range extent(size_t unknown) const;

  [[nodiscard]] Modes make_state() const {
    return {layout(), problem().spatial * parts(),
            (problem().unknowns - problem().spatial) * parts()};
  }

  /// Copies the global unknowns of one panel, which are no business of the linear part.
  void copy_globals(const double* from, double* to) const {
    if (from != to) std::copy(from + spatial_size(), from + size(), to + spatial_size());
  }

  [[nodiscard]] Scratch make_scratch() const { return {transform_.threads(), size()}; }

  /// Goes on with another discretisation of the same equation. If that throws, nothing changes.
  void renew(SharedDiscretisation problem, double filtered_steps);
  /// Takes the noise of this step.
  void draw(NoiseStep step);

  /// Which of the problem's two forms of N it evaluates.
  void use(Fluxes fluxes);
  [[nodiscard]] const Computation& computation() const { return *computation_; }

  void copy(const Modes& from, Modes& to) const;

  /// From and to values, which for a vector are east and north.
  void analyse(std::span<const SharedValues> fields, Modes& u);
  [[nodiscard]] std::vector<SharedValues> synthesise(const Modes& u);
  void dealias(Modes& u);

  /// Of each unknown. Both those of a vector have the vector's norm, and no mean. A global one is
  /// all mean.
  [[nodiscard]] std::vector<Size> sizes(const Modes& u);

  /// What the latest stage read, at a few points.
  [[nodiscard]] const Probes& probes() const { return passes_->probes(); }

  /// Makes `u` the argument, unless it is that already.
  void load(const Modes& u);

  /// Says that the latest stage was given the panels of `u`, which spares loading it.
  void was_given(const Modes& u) { argument_ = u.version(); }

  /// Takes a panel of N, which it may overwrite, and returns that panel of the next argument.
  using Update = FunctionRef<const double*(Task, double* n)>;

  /// Throws NotFinite, or the exception of a user's callable, before any call to `update`.
  void stage(double t, Update update);

  /// The same, where `update` gives the state at the end of a step of length h from `from`. That is
  /// filtered in place if the problem needs it, and a mean that should be constant is made so.
  void last_stage(double t, double h, const Modes& from,
                  FunctionRef<double*(Task, double* n)> update);

  /// N(u, t) alone, for a scheme that cannot give its next argument a panel at a time.
  void evaluate(const Modes& u, double t, Receiver receive);

  /// The end of such a scheme's step. `update` writes a panel of `to`.
  void end_step(const Modes& from, Modes& to, bool filters, FunctionRef<void(Task)> update);

  /// Adds what the filter took from the latest step, as its largest coefficient, to `totals`. They
  /// are [unknown][panel], and this rank's alone.
  void add_removed(std::vector<double>& totals) const;

  /// out = factor (N(u, late) - N(u, early)), by two stages.
  void difference(const Modes& u, double early, double late, double factor, Modes& out);

  Effort effort;

 private:
  void prepare_end(bool filters);
  const double* end_panel(Task task, const Modes& from, FunctionRef<double*()> update);
  [[nodiscard]] std::vector<std::complex<double>> globals_of(const Modes& u) const;
  void analyse_vector(const Values& east, const Values& north, Modes& u, size_t first);

  SharedDiscretisation problem_;
  Grid grid_;  // it outlives each problem, for those who refer to it
  const Computation* computation_;
  Transform transform_;
  Bandwidth bandwidth_;
  DynamicsOptions options_;
  PassOptions pass_options_;
  std::unique_ptr<Passes> passes_;
  std::optional<DegreeFilter> filter_;
  std::vector<double> removed_;
  std::vector<size_t> conserved_;  // the parts of a state whose means are constant
  Scratch panel_, spare_;
  std::uint64_t argument_ = 0;  // the version of the state that the passes hold, if it is known
};

/// About how many arrays of one unknown's size a Dynamics takes, its filter aside.
double dynamics_arrays(const Computation& problem, const Layout& layout);

/// Fails on all ranks unless `what` has room for so many such arrays. The usual remedy is a smaller
/// grid.
void require_arrays(const Graph& problem, const Grid& grid, double arrays, std::string_view what,
                    const std::string& remedy = "");

/// For a NotFinite from the terms that never change.
[[noreturn]] void fail_as_not_finite();

}  // namespace spin::detail
