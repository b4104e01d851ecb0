#include "solver/plan.hpp"

#include <algorithm>
#include <cmath>
#include <spin/solver/run.hpp>

#include "dsl/discretise.hpp"
#include "support/message.hpp"
#include "terms/barriers.hpp"
#include "terms/tangent.hpp"

namespace spin {
namespace detail {
namespace {

struct Entry {
  Scheme scheme;
  const char* name;
  const MethodKind* kind;
};

constexpr Entry schemes[] = {
    {Scheme::automatic, "automatic", nullptr},
    {Scheme::imex_bdf4, "imex_bdf4", &imex_bdf4},
    {Scheme::lirk4, "lirk4", &lirk4},
    {Scheme::etdrk4_cf, "etdrk4_cf", &etdrk4_cf},
    {Scheme::etdrk4_eig, "etdrk4_eig", &etdrk4_eig},
    {Scheme::ark4, "ark4", &ark4},
    {Scheme::rosenbrock4, "rosenbrock4", &rosenbrock4},
    {Scheme::epirk2, "epirk2", &epirk2},
    {Scheme::epirk4, "epirk4", &epirk4},
};

const Entry& entry_of(Scheme scheme) {
  for (const Entry& entry : schemes) {
    if (entry.scheme == scheme) return entry;
  }
  fail("there is no scheme number ", static_cast<int>(scheme),
       "; use a name, such as Scheme::lirk4");
}

void check_noise(const Character& character, const Options& options) {
  if (!character.has_noise) return;
  if (!character.is_linear_in_noise) {
    fail(
        "noise is inside a function or a condition, or is multiplied by noise, which has no limit "
        "as dt falls; multiply it only by terms that have none");
  }
  if (options.tolerance > 0) {
    fail(
        "noise takes only a fixed step, since its path is drawn a step at a time, and no step is "
        "short enough to make it smooth; remove the ",
        option("tolerance"), ", and set ", option("dt"));
  }
  const Scheme scheme = options.scheme;
  if (scheme == Scheme::imex_bdf4 || scheme == Scheme::etdrk4_cf || scheme == Scheme::etdrk4_eig) {
    fail(to_string(scheme), " cannot take noise, since its ",
         scheme == Scheme::imex_bdf4 ? "step" : "estimate of the error",
         " needs a right-hand side that is smooth over several steps; use ", scheme_option("ark4"),
         ", lirk4 or ", code_or_flags("Scheme::", ""), "automatic");
  }
}

// On a moving or uneven fluid, implicit waves grow as the sixth power of the step, in any additive
// scheme. ARK4's explicit part is stable up to a phase of 4 a step, and needs no solves.
bool steps_waves_explicitly(const Character& character, const Eigenvalues& eigenvalues,
                            const Options& options) {
  constexpr double largest_phase = 2.8;  // which leaves room for the flow
  if (!character.has_plain_waves) return false;
  if (options.tolerance > 0)
    return options.scheme == Scheme::automatic && character.has_nonlinear_flux;
  return (options.scheme == Scheme::automatic || options.scheme == Scheme::ark4) &&
         options.dt * eigenvalues.frequency <= largest_phase;
}

// The scheme; and after it, any that an earlier release chose, and so its checkpoints may have.
// IMEX-BDF4 holds advection only to a ninth of ARK4's step.
std::vector<Scheme> choose(const Character& character, const Options& options,
                           const Eigenvalues& eigenvalues) {
  constexpr double widest_angle = 70;  // which leaves IMEX-BDF4 a margin
  if (options.scheme != Scheme::automatic) return {options.scheme};
  if (character.has_noise) return {Scheme::ark4};
  if (options.tolerance == 0) {
    const bool is_diffusive = eigenvalues.diffuses && eigenvalues.angle <= widest_angle;
    if (is_diffusive && character.has_advection) return {Scheme::ark4, Scheme::imex_bdf4};
    if (is_diffusive) return {Scheme::imex_bdf4};
    if (character.is_as_in_the_paper) return {Scheme::lirk4, Scheme::ark4};
  }
  return {Scheme::ark4, Scheme::lirk4};
}

// ARK4 is the more accurate where a forcing or another unknown drives a stiff mode.
const MethodKind& starter_of(const Discretisation& problem, const Options& options) {
  const bool is_driven = problem.unknowns > 1 || problem.character.has_time;
  if (options.starter == Scheme::automatic) return is_driven ? ark4 : damped_lirk4;
  return options.starter == Scheme::lirk4 ? damped_lirk4 : kind_of(options.starter);
}

// The step below which the isotropic filter is needed. It is needless if the linear part is of
// higher order than N, and damps in a step what the filter would remove.
double filtered_steps(const Discretisation& problem, const Eigenvalues& eigenvalues, bool dealias) {
  // Beyond the grid's degrees a fitted solve is only rough, so it can amplify waves.
  const auto is_fitted = [](const LinearTerm& term) { return term.g != nullptr; };
  if (eigenvalues.frequency > 0 &&
      std::any_of(problem.linear.begin(), problem.linear.end(), is_fitted))
    return HUGE_VAL;
  const std::optional<int> order = problem.character.explicit_order;
  if (!order || problem.spatial == 0) return 0;
  std::vector<int> implicit_orders;
  for (size_t i = 0; i < problem.spatial; ++i)
    implicit_orders.push_back(static_cast<int>(problem.implicit_order(i)));
  const auto [least, most] = std::minmax_element(implicit_orders.begin(), implicit_orders.end());
  const double decay = eigenvalues.fine_decay * (dealias ? std::pow(2.0 / 3, *most) : 1);
  return *order < *least && decay > 0 ? 1 / decay : HUGE_VAL;
}

// Advection keeps a step so short that the linear part is seldom stiff on the degrees that the grid
// holds. ARK4's damping, which doubles its solves, then gains nothing. With second derivatives in
// N, it can be left out only if the filter takes the modes beyond those degrees. Those of a
// pressure gradient, such as T grad(q), only add to the waves.
bool is_mild(const Character& character, const Eigenvalues& eigenvalues, const Options& options,
             double filtered) {
  constexpr double mild_rate = 8, mild_rate_beside_diffusion = 1;  // h|L|
  if (character.explicit_order > 1 && options.dt >= filtered) return false;
  const bool is_of_first_order = character.explicit_order <= 1;
  const bool is_of_waves = character.has_plain_waves && character.explicit_order == 2 &&
                           character.explicit_diffusion == Diffusion::none;
  const double limit = is_of_first_order || is_of_waves ? mild_rate : mild_rate_beside_diffusion;
  return options.tolerance == 0 && character.has_advection &&
         options.dt * eigenvalues.fastest <= limit;
}

// At a fixed step, the paper's problems keep their schemes, and a flow's limit is its advection.
bool may_switch(const Character& character, const Options& options) {
  if (options.scheme != Scheme::automatic) return false;
  return options.tolerance > 0 || character.explicit_diffusion != Diffusion::none ||
         !(character.is_as_in_the_paper || character.has_advection);
}

// A solve is singular where h times the linear part's growth is 4. And on a steady state, the step
// would grow until it overflowed.
double largest_step(const Eigenvalues& eigenvalues, const Options& options) {
  constexpr double largest_growth = 2, longest = 1e60;
  return std::min({options.max_dt, longest,
                   eigenvalues.growth > 0 ? largest_growth / eigenvalues.growth : longest});
}

Plan plan_of(const SharedDiscretisation& problem, const Eigenvalues& eigenvalues,
             const Options& options) {
  const Character& character = problem->character;
  const std::vector<Scheme> choices = choose(character, options, eigenvalues);
  const double filtered = filtered_steps(*problem, eigenvalues, options.dealias);
  Plan plan{
      .problem = problem,
      .scheme = choices.front(),
      .choices = choices,
      .eigenvalues = eigenvalues,
      .method = {options.tolerance > 0 ? 0 : options.dt, &starter_of(*problem, options),
                 static_cast<size_t>(options.cf_poles), static_cast<size_t>(options.contour_points),
                 eigenvalues.has_waves, eigenvalues.growth, eigenvalues.frequency,
                 is_mild(character, eigenvalues, options, filtered)},
      .dynamics = {static_cast<size_t>(options.threads),
                   options.timed_planning ? Planning::timed : Planning::estimated, options.dealias,
                   options.dt > 0 ? options.dt : 1, filtered},
      .largest_step = largest_step(eigenvalues, options),
      .may_switch = may_switch(character, options)};
  kind_of(plan.scheme).check(eigenvalues, plan.method);
  return plan;
}

Plan plan_with_waves(SharedDiscretisation problem, const Options& options) {
  const Layout& layout = layout_of(problem->grid);
  Eigenvalues eigenvalues = eigenvalues_of(*problem, layout);
  if (steps_waves_explicitly(problem->character, eigenvalues, options)) {
    problem = with_explicit_waves(*problem);
    eigenvalues = eigenvalues_of(*problem, layout);
  }
  return plan_of(problem, eigenvalues, options);
}

bool has_same_linear_part(const Discretisation& a, const Discretisation& b) {
  return a.functions == b.functions && a.unrolled->linear == b.unrolled->linear;
}

// The state, a state at an output time, the values of one, and its errors. A tolerance takes one
// more.
constexpr double states_of_any_run = 5;

double arrays_of_frames(const Discretisation& problem) {
  size_t arrays = 0;
  for (size_t i = 0; i < problem.written->supplies.size(); ++i) {
    const Supply& supply = *problem.written->supplies[i];
    if (!supply.is_in_time() || supply.type.kind == StateKind::global) continue;
    arrays += frames_held(supply) * places_of(supply.type.kind) *
              problem.unrolled->supplies.series[i]->layers(0);
  }
  return static_cast<double>(arrays);
}

}  // namespace

void check_memory(const Plan& plan, Scheme scheme, bool is_running) {
  const Discretisation& problem = *plan.problem;
  const Layout& layout = layout_of(problem.grid);
  const bool is_fixed = plan.method.dt > 0;
  double arrays = (states_of_any_run + (is_fixed ? 0 : 1)) * static_cast<double>(problem.unknowns) +
                  arrays_of_frames(problem) + dynamics_arrays(problem, layout) +
                  Barriers::arrays(problem) +
                  (plan.dynamics.filtered_steps > 0 ? DegreeFilter::arrays : 0);
  if (problem.character.explicit_diffusion != Diffusion::none || (is_fixed && plan.may_switch))
    arrays += Tangent::arrays(problem, layout, Wanted::symbol);
  arrays = (is_running ? 0 : arrays) + kind_of(scheme).arrays(problem, layout, plan.method);
  const bool is_large = scheme != Scheme::imex_bdf4 && scheme != Scheme::lirk4 &&
                        scheme != Scheme::ark4 && scheme != Scheme::rosenbrock4;
  require_arrays(problem, problem.grid, arrays, to_string(scheme),
                 is_large ? text("use ", scheme_option("lirk4"),
                                 " or imex_bdf4, which need far less, or ", a_grid("smaller"))
                          : "");
}

const MethodKind& kind_of(Scheme scheme) { return *entry_of(scheme).kind; }

void check_run(const Problem& problem, const Grid& grid, const Options& options) {
  make_plan(problem, grid, options);
}

void require_data(const Discretisation& problem, double t, const char* what) {
  for (const auto& series : problem.unrolled->supplies.series) {
    if (series) series->require_time(t, what);
  }
}

Plan make_plan(const Problem& written, const Grid& grid, const Options& options) {
  check_options(options, ranks_of(grid));
  const SharedDiscretisation problem = discretise(written, grid, options.t_start);
  check_noise(problem->character, options);
  require_data(*problem, options.t_start, "the run would start at");
  if (std::isfinite(options.t_end)) require_data(*problem, options.t_end, "the run would end at");
  // The eigenvalues of many layers take long to find, so their states alone are checked first.
  if (problem->has_layers())
    require_arrays(*problem, grid, states_of_any_run * static_cast<double>(problem->unknowns),
                   "a run with these layers", "use fewer layers, or " + a_grid("smaller"));
  Plan plan = plan_with_waves(problem, options);
  check_memory(plan, plan.scheme, false);
  return plan;
}

Plan replan(const Plan& old, std::vector<Datum> inputs, const Options& options) {
  const SharedDiscretisation problem = with_inputs(*old.problem, std::move(inputs));
  Plan plan = has_same_linear_part(*old.problem, *problem)
                  ? plan_of(problem, old.eigenvalues, options)
                  : plan_with_waves(problem, options);
  if (plan.scheme != old.scheme) check_memory(plan, plan.scheme, true);
  return plan;
}

// The schemes from rosenbrock4 on have N's tangent, which is made from the inputs.
bool keeps_method(const Plan& old, const Plan& plan) {
  return plan.scheme == old.scheme && plan.scheme < Scheme::rosenbrock4 &&
         plan.method == old.method && has_same_linear_part(*old.problem, *plan.problem) &&
         plan.problem->character.has_means == old.problem->character.has_means;
}

}  // namespace detail

std::string to_string(Scheme scheme) { return detail::entry_of(scheme).name; }

}  // namespace spin
