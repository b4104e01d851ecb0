#include "terms/dynamics.hpp"

#include <algorithm>

#include "spectral/combine.hpp"
#include "spectral/version.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

// An explicit derivative of the state would make dt as small as the spacing beside the poles.
std::optional<Margin> margin_of(const Discretisation& problem) {
  if (problem.character.explicit_order) return Margin::narrow;
  const bool has_derivatives = problem.has(TermKind::eastward) || problem.has(TermKind::lap) ||
                               problem.has(TermKind::component);
  return has_derivatives ? std::optional(Margin::wide) : std::nullopt;
}

}  // namespace

double dynamics_arrays(const Computation& problem, const Layout& layout) {
  const auto [kept, mixed] = Timeline(problem).arrays();
  const auto products = std::count_if(problem.live.begin(), problem.live.end(), [&](TermId id) {
    return problem.terms[id].kind == TermKind::degree_product;
  });
  return static_cast<double>(products) * DegreeOperator::arrays +
         static_cast<double>(kept + mixed * (layout.ranks->size() == 1 ? 1 : 2) +
                             problem.sampled.size() + (problem.kernel != nullptr ? 0 : 1));
}

void require_arrays(const Graph& problem, const Grid& grid, double arrays, std::string_view what,
                    const std::string& remedy) {
  const Ranks& ranks = ranks_of(grid);
  ranks.agree([&] {
    ranks.require_memory(arrays * array_bytes(layout_of(grid), problem.is_complex ? 2 : 1),
                         text(what, " on ", grid_text(grid)),
                         !remedy.empty()
                             ? remedy
                             : text("use ", a_grid("smaller"), ", or share it among more machines ",
                                    code_or_flags("with spin::mpi", "under MPI")));
  });
}

void fail_as_not_finite() {
  fail(
      "a derivative is taken of something that is not finite; look for a division by zero, or the "
      "root or logarithm of a negative number");
}

Dynamics::Dynamics(SharedDiscretisation problem, DynamicsOptions options)
    : problem_(std::move(problem)),
      grid_(problem_->grid),
      computation_(problem_.get()),
      transform_(layout(), options.threads, options.planning),
      bandwidth_(options.dealias ? two_thirds(layout()) : full_bandwidth(layout())),
      options_(options),
      pass_options_{
          options.dealias ? std::optional(bandwidth_) : std::nullopt, {}, {0, options.dt}},
      panel_(make_scratch()),
      spare_(transform_.threads(), problem_->has_vectors() ? 2 * layout().panel_size : 0) {
  renew(problem_, options.filtered_steps);
}

void Dynamics::renew(SharedDiscretisation problem, double filtered_steps) {
  PassOptions options = pass_options_;
  options.margin = margin_of(*problem);
  passes_ = std::make_unique<Passes>(*problem, grid_, transform_, options);
  problem_ = std::move(problem);
  computation_ = problem_.get();
  pass_options_ = options;
  options_.filtered_steps = filtered_steps;
  argument_ = 0;
  conserved_.clear();
  for (size_t part = 0; part < problem_->spatial * parts(); ++part) {
    const size_t i = part / parts();
    if (problem_->is_of_vector(i) || character().keeps_mean[i]) conserved_.push_back(part);
  }
}

Range Dynamics::extent(size_t unknown) const {
  const size_t spatial = problem().spatial, field = parts() * layout().panel_size,
               number = parts() * row_size;
  return unknown < spatial ? Range{unknown * field, field}
                           : Range{spatial * field + (unknown - spatial) * number, number};
}

void Dynamics::draw(NoiseStep step) {
  pass_options_.noise = step;
  if (passes_->draw(pass_options_.noise)) argument_ = 0;
}

std::vector<std::complex<double>> Dynamics::globals_of(const Modes& u) const {
  const std::vector<double> numbers = numbers_of(layout(), u);
  std::vector<std::complex<double>> values;
  for (size_t i = 0; i < numbers.size(); i += parts())
    values.emplace_back(numbers[i], parts() == 2 ? numbers[i + 1] : 0);
  return values;
}

void Dynamics::use(Fluxes fluxes) {
  const Computation* wanted = fluxes == Fluxes::expanded ? &problem_->expanded() : problem_.get();
  if (std::exchange(computation_, wanted) == wanted) return;
  passes_.reset();
  passes_ = std::make_unique<Passes>(*wanted, grid(), transform_, pass_options_);
  argument_ = 0;
}

void Dynamics::load(const Modes& u) {
  if (has_version(u, argument_, layout())) return;
  transform_.for_panels([&](Task task) { passes_->publish(task, u.panel(task.panel)); });
  passes_->send_to_rows();
  was_given(u);
}

void Dynamics::stage(double t, Update update) {
  argument_ = 0;
  ++effort.evaluations;
  passes_->prepare(t);
  transform_.for_panels([&](Task task) {
    passes_->finish(task, panel_[task.thread]);
    passes_->publish(task, update(task, panel_[task.thread]));
  });
  passes_->send_to_rows();
}

void Dynamics::evaluate(const Modes& u, double t, Receiver receive) {
  load(u);
  argument_ = 0;
  ++effort.evaluations;
  passes_->prepare(t);
  transform_.for_panels([&](Task task) {
    passes_->finish(task, panel_[task.thread]);
    receive(task, panel_[task.thread]);
  });
}

void Dynamics::prepare_end(bool filters) {
  if (filters) static_cast<void>(filter());
  removed_.assign(filters ? problem().unknowns * layout().panels : 0, 0);
}

DegreeFilter& Dynamics::filter() {
  if (!filter_) filter_.emplace(transform_, options_.dealias);
  return *filter_;
}

const double* Dynamics::end_panel(Task task, const Modes& from, FunctionRef<double*()> update) {
  std::vector<double> means;
  for (size_t i = 0; task.panel == 0 && i < conserved_.size(); ++i) {
    const bool is_of_vector = problem().is_of_vector(conserved_[i] / parts());
    means.push_back(is_of_vector ? 0 : mean_of(layout(), from.panel(0, conserved_[i])));
  }
  double* u = update();
  const size_t size = layout().panel_size;
  for (size_t part = 0; !removed_.empty() && part < problem().spatial * parts(); ++part) {
    double& removed = removed_[part / parts() * layout().panels + task.panel];
    removed = std::max(removed, filter_->apply(task, u + part * size));
  }
  for (size_t i = 0; i < means.size(); ++i) set_mean(layout(), u + conserved_[i] * size, means[i]);
  return u;
}

void Dynamics::last_stage(double t, double h, const Modes& from,
                          FunctionRef<double*(Task, double* n)> update) {
  prepare_end(h < options_.filtered_steps);
  stage(t, [&](Task task, double* n) {
    return end_panel(task, from, [&] { return update(task, n); });
  });
}

void Dynamics::end_step(const Modes& from, Modes& to, bool filters,
                        FunctionRef<void(Task)> update) {
  prepare_end(filters);
  transform_.for_panels([&](Task task) {
    passes_->publish(task, end_panel(task, from, [&] {
                       update(task);
                       return to.panel(task.panel);
                     }));
  });
  passes_->send_to_rows();
  was_given(to);
}

void Dynamics::add_removed(std::vector<double>& totals) const {
  totals.resize(std::max(totals.size(), removed_.size()));
  for (size_t i = 0; i < removed_.size(); ++i) totals[i] += removed_[i];
}

void Dynamics::difference(const Modes& u, double early, double late, double factor, Modes& out) {
  load(u);
  for (const bool is_late : {false, true}) {
    stage(is_late ? late : early, [&](Task task, double* n) {
      double* sum = out.panel(task.panel);
      combine(size(), {n}, {{sum, is_late ? sum : nullptr, is_late ? factor : -factor}});
      return u.panel(task.panel);
    });
  }
  was_given(u);
}

void Dynamics::copy(const Modes& from, Modes& to) const {
  transform_.for_panels(
      [&](Task task) { std::copy_n(from.panel(task.panel), size(), to.panel(task.panel)); });
}

void Dynamics::analyse(std::span<const SharedValues> fields, Modes& u) {
  argument_ = 0;
  for (const Side& side : problem().sides) {
    const size_t i = side.first;
    if (side.is_vector) {
      analyse_vector(*fields[side.place], *fields[side.place + 1], u, i);
      continue;
    }
    if (side.is_global) {
      const std::complex<double> value = number_of(*fields[side.place]);
      for (size_t part = 0; layout().my_panels.contains(0) && part < parts(); ++part)
        *u.panel(0, i * parts() + part) = part == 0 ? value.real() : value.imag();
      continue;
    }
    const SharedValues field = parts() == 2 ? as_complex(fields[side.place]) : fields[side.place];
    transform_.analyse(field->data.data(), passes_->mixed(i), u, i * parts());
  }
}

void Dynamics::analyse_vector(const Values& east, const Values& north, Modes& u, size_t first) {
  Mixed &a = passes_->mixed(problem().shown[first]),
        &b = passes_->mixed(problem().shown[first + 1]);
  const PanelKernel curl = curl_kernel(passes_->operators()),
                    div = div_kernel(passes_->operators());
  transform_.to_mixed(east.data.data(), a, passes_->wide_filter(Parity::flipped));
  transform_.to_mixed(north.data.data(), b, passes_->wide_filter(Parity::flipped));
  transform_.for_panels([&](Task task) {
    double *of_east = a.panel(task.panel, 0), *of_north = b.panel(task.panel, 0);
    for (double* panel : {of_east, of_north})
      transform_.forward(task, panel, panel, Parity::flipped);
    curl(task.panel, of_east, of_north, u.panel(task.panel, first));
    div(task.panel, of_east, of_north, u.panel(task.panel, first + 1));
  });
}

void Dynamics::dealias(Modes& u) {
  if (!options_.dealias) return;
  transform_.for_panels([&](Task task) {
    for (size_t part = 0; part < u.parts(); ++part) {
      truncate(layout(), task.panel, bandwidth_, u.panel(task.panel, part));
    }
  });
}

std::vector<SharedValues> Dynamics::synthesise(const Modes& u) {
  load(u);
  std::vector<SharedValues> fields;
  const std::vector<std::complex<double>> globals = globals_of(u);
  for (const Side& side : problem().sides) {
    if (side.is_global)
      fields.push_back(number_values(globals[side.first - problem().spatial], parts()));
    for (size_t i = 0; !side.is_global && i < (side.is_vector ? 2U : 1U); ++i) {
      const auto field = std::make_shared<Values>(grid(), parts());
      const TermId shown = problem().shown[side.first + i];
      if (!passes_->is_published(shown))
        transform_.to_mixed(u, shown * parts(), passes_->mixed(shown));
      transform_.to_values(passes_->mixed(shown), field->data.data());
      fields.push_back(field);
    }
  }
  return fields;
}

std::vector<Size> Dynamics::sizes(const Modes& u) {
  const Geometry& geometry = geometry_of(grid());
  const bool is_loaded = has_version(u, argument_, layout());
  const InverseLaplacian* inverse =
      problem().has_vectors() ? &passes_->operators().inverse() : nullptr;
  const auto panel_of = [&](Task task, size_t part) {
    double* mixed = panel_[task.thread];
    const TermId shown = problem().shown[part / parts()];
    const TermKind kind = problem().terms[shown].kind;
    if (is_loaded && passes_->is_published(shown)) {
      std::copy_n(passes_->mixed(shown).panel(task.panel, part % parts()), layout().panel_size,
                  mixed);
    } else if (kind == TermKind::unknown) {
      transform_.inverse(task, u.panel(task.panel, part), mixed);
    } else {
      double *stream = spare_[task.thread], *potential = stream + layout().panel_size;
      if (kind == TermKind::eastward) {  // north comes next
        inverse->apply(task.panel, u.panel(task.panel, part), stream);
        inverse->apply(task.panel, u.panel(task.panel, part + 1), potential);
      }
      vector_component(transform_, task, geometry.over_sin_theta,
                       kind == TermKind::eastward ? Direction::east : Direction::north, potential,
                       stream, mixed);
    }
    return mixed;
  };
  std::vector<Size> found =
      sizes_of(transform_, geometry.weights, problem().spatial, parts(), panel_of);
  for (const std::complex<double> value : globals_of(u)) found.push_back({value});
  for (const Side& side : problem().sides) {
    const size_t i = side.first;
    if (side.is_vector)
      found[i] = found[i + 1] = {0, std::hypot(found[i].norm(), found[i + 1].norm())};
  }
  return found;
}

}  // namespace spin::detail
