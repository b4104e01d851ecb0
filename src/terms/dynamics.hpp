// The explicit term N(u, t), as the schemes see it.
#pragma once

#include <optional>
#include <vector>

#include "dsl/problem_data.hpp"
#include "field/values.hpp"
#include "spectral/operators.hpp"
#include "spectral/sizes.hpp"
#include "terms/row_pass.hpp"

namespace spin::detail {

/// Thrown on every rank when u or N(u) is not finite, or is beyond about 1e150.
struct NotFinite {};

struct DynamicsOptions {
  size_t threads = 0;
  Planning planning = Planning::estimated;
  bool dealias = false;
};

/// Holds one argument u, ready for the row pass. A *stage* evaluates N(u) in the row pass, and in
/// the panel pass hands it to the scheme, which returns the next argument while it is in cache.
class Dynamics {
 public:
  Dynamics(Problem problem, const Grid& grid, DynamicsOptions options);

  [[nodiscard]] const Problem::Data& problem() const { return problem_.data(); }
  [[nodiscard]] const Layout& layout() const { return layout_of(grid_); }
  [[nodiscard]] const Transform& transform() const { return transform_; }
  [[nodiscard]] Bandwidth bandwidth() const { return bandwidth_; }

  /// Of one unknown.
  [[nodiscard]] size_t parts() const { return problem().is_complex ? 2 : 1; }

  /// The doubles in one panel of a state.
  [[nodiscard]] size_t size() const { return problem().unknowns * parts() * layout().panel_size; }

  [[nodiscard]] Modes make_state() const { return {layout(), problem().unknowns * parts()}; }
  [[nodiscard]] Scratch make_scratch() const { return {transform_.threads(), size()}; }

  void copy(const Modes& from, Modes& to) const;
  void analyse(std::span<const SharedValues> fields, Modes& u);
  void dealias(Modes& u);
  [[nodiscard]] std::vector<SharedValues> synthesise(const Modes& u);

  /// Of each unknown.
  [[nodiscard]] std::vector<Size> sizes(const Modes& u);

  /// What the latest stage read, at a few points.
  [[nodiscard]] const Probes& probes() const { return probes_; }

  /// Makes `u` the argument, unless `holds` has said that it is.
  void load(const Modes& u);
  void holds(const Modes* u) { argument_ = u; }

  /// Takes a panel of N, which it may overwrite, and returns that panel of the next argument.
  using Update = FunctionRef<const double*(Task, double* n)>;

  /// Throws NotFinite, or the exception of a user's callable, before any call to `update`.
  void stage(double t, Update update);

  /// out = factor (N(u, late) - N(u, early)), by two stages.
  void difference(const Modes& u, double early, double late, double factor, Modes& out);

 private:
  // What is kept for a term that has modes.
  struct Node {
    std::optional<Mixed> values;  // if a kernel reads it
    std::vector<TermId> derived;  // the terms computed from its modes
    std::optional<RowPass> pass;  // if it is staged
    Scratch modes;                // a panel of it, unless it is an unknown
  };

  void plan_nodes();
  [[nodiscard]] RowPass plan_pass(const Kernel& kernel, const std::vector<TermId>& roots,
                                  const std::vector<TermId>& outputs, bool filtered);
  void run_rows(RowPass& pass, double t);
  void run_staged(TermId term, double t);
  void forward(TermId term, Task task, double* modes);
  void publish(TermId term, Task task, const double* modes);
  void publish_state(Task task, const double* u);
  void send_to_rows(TermId term);

  Problem problem_;
  Grid grid_;
  Transform transform_;
  Bandwidth bandwidth_;
  bool dealias_;
  std::vector<size_t> polar_filter_;
  std::optional<Laplacian> laplacian_;
  std::optional<InverseLaplacian> inverse_laplacian_;
  std::vector<Node> nodes_;       // by term
  std::vector<TermId> changing_;  // the staged terms that depend on u or t, in order
  std::optional<RowPass> final_pass_;
  Scratch panel_;
  Probes probes_;
  const Modes* argument_ = nullptr;
};

/// About how many arrays of one unknown's size a Dynamics takes.
double dynamics_arrays(const Problem::Data& problem, const Layout& layout);

}  // namespace spin::detail
