#include "terms/dynamics.hpp"

#include <algorithm>
#include <numeric>

#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

bool is_derived(TermKind kind) { return kind > TermKind::staged; }

// Explicit derivatives would make dt as small as the spacing of the points beside the poles. So
// each row keeps only the wavenumbers that its length can hold.
std::vector<size_t> polar_filter(const Geometry& geometry) {
  const double degree = static_cast<double>(std::max(geometry.layout.n, geometry.layout.m)) / 2;
  std::vector<size_t> highest;
  for (const double sine : geometry.sin_theta) {
    highest.push_back(sine == 0 ? 0 : static_cast<size_t>(degree * sine) + 8);
  }
  return highest;
}

// Appends the terms that a kernel must read in order to compute `id`.
void find_inputs(const Problem::Data& problem, TermId id, std::vector<TermId>& inputs) {
  const Term& term = problem.terms[id];
  if (term.kind == TermKind::call) {
    for (const TermId operand : term.operands) find_inputs(problem, operand, inputs);
  } else if (term.kind != TermKind::number && term.kind != TermKind::t &&
             std::find(inputs.begin(), inputs.end(), id) == inputs.end()) {
    inputs.push_back(id);
  }
}

}  // namespace

double dynamics_arrays(const Problem::Data& problem, const Layout& layout) {
  const auto count =
      std::count_if(problem.terms.begin(), problem.terms.end(), [](const Term& term) {
        return term.kind == TermKind::unknown || term.kind >= TermKind::staged;
      });
  return static_cast<double>(count) * (layout.ranks->size() == 1 ? 1 : 2);
}

Dynamics::Dynamics(Problem problem, const Grid& grid, DynamicsOptions options)
    : problem_(std::move(problem)),
      grid_(grid),
      transform_(layout(), options.threads, options.planning),
      bandwidth_(options.dealias ? two_thirds(layout()) : full_bandwidth(layout())),
      dealias_(options.dealias),
      polar_filter_(polar_filter(geometry_of(grid))),
      nodes_(this->problem().terms.size()),
      panel_(make_scratch()),
      probes_(layout(), nodes_.size()) {
  plan_nodes();
  const Problem::Data& data = this->problem();
  std::vector<TermId> unknowns(data.unknowns);
  std::iota(unknowns.begin(), unknowns.end(), 0);
  // The unknowns are read even if N ignores them, so that their blow-up is seen.
  std::vector<TermId> roots = unknowns;
  roots.insert(roots.end(), data.roots.begin(), data.roots.end());
  final_pass_ = plan_pass(*data.kernel, roots, unknowns, data.has(TermKind::south));

  for (TermId id = 0; id < data.terms.size(); ++id) {
    if (data.terms[id].kind != TermKind::staged) continue;
    if (data.contains(id, TermKind::unknown) || data.contains(id, TermKind::t)) {
      changing_.push_back(id);
    } else {
      run_staged(id, 0);
    }
  }
}

void Dynamics::plan_nodes() {
  const Problem::Data& data = problem();
  for (TermId id = 0; id < data.terms.size(); ++id) {
    const Term& term = data.terms[id];
    if (is_derived(term.kind)) nodes_[term.operands[0]].derived.push_back(id);
    if (term.kind >= TermKind::staged && term.kind <= TermKind::inv_lap) {
      nodes_[id].modes = Scratch(transform_.threads(), parts() * layout().panel_size);
    }
    if (term.kind == TermKind::lap && !laplacian_) laplacian_.emplace(transform_);
    if (term.kind == TermKind::inv_lap && !inverse_laplacian_)
      inverse_laplacian_.emplace(transform_);
    if (term.kind == TermKind::staged) {
      nodes_[id].pass = plan_pass(*data.kernels[id], term.operands, {id}, term.filtered);
    }
  }
}

RowPass Dynamics::plan_pass(const Kernel& kernel, const std::vector<TermId>& roots,
                            const std::vector<TermId>& outputs, bool filtered) {
  const auto values_of = [&](TermId id) {
    if (!nodes_[id].values) nodes_[id].values.emplace(layout(), parts());
    return &*nodes_[id].values;
  };
  std::vector<TermId> read;
  for (const TermId root : roots) find_inputs(problem(), root, read);
  std::vector<RowPass::Input> inputs;
  for (const TermId id : read) {
    const Term& term = problem().terms[id];
    RowPass::Input& input = inputs.emplace_back(RowPass::Input{id, term.kind});
    if (term.kind == TermKind::unknown || is_derived(term.kind)) input.mixed = values_of(id);
    if (term.field) input.field = parts() == 2 ? as_complex(term.field) : term.field;
  }
  std::vector<Mixed*> written(outputs.size());
  std::transform(outputs.begin(), outputs.end(), written.begin(), values_of);
  return {kernel,
          geometry_of(grid_),
          transform_.threads(),
          std::move(inputs),
          written,
          filtered ? Filter(polar_filter_) : Filter()};
}

void Dynamics::run_rows(RowPass& pass, double t) {
  if (layout().ranks->agree_on_max([&] { return pass.run(transform_, t, probes_) ? 0.0 : 1.0; }) !=
      0) {
    throw NotFinite{};
  }
  for (Mixed* output : pass.outputs()) output->to_panels();
}

void Dynamics::forward(TermId term, Task task, double* modes) {
  for (size_t part = 0; part < parts(); ++part, modes += layout().panel_size) {
    transform_.forward(task, nodes_[term].values->panel(task.panel, part), modes);
    if (dealias_) truncate(layout(), task.panel, bandwidth_, modes);
  }
}

// From a term's modes, the mixed form of it and of everything that is derived from it.
void Dynamics::publish(TermId term, Task task, const double* modes) {
  const size_t part_size = layout().panel_size;
  const auto mixed = [&](TermId id, size_t part) {
    return nodes_[id].values->panel(task.panel, part);
  };
  if (nodes_[term].values && !nodes_[term].pass) {
    for (size_t part = 0; part < parts(); ++part) {
      transform_.inverse(task, modes + part * part_size, mixed(term, part));
    }
  }
  for (const TermId id : nodes_[term].derived) {
    const TermKind kind = problem().terms[id].kind;
    if (kind == TermKind::east) continue;  // it is entered right after its south, and made with it
    for (size_t part = 0, at = 0; part < parts(); ++part, at += part_size) {
      if (kind == TermKind::south) {
        gradient(transform_, task, geometry_of(grid_).sin_theta, modes + at, mixed(id, part),
                 mixed(id + 1, part));
      } else if (kind == TermKind::lap) {
        laplacian_->apply(task.panel, modes + at, nodes_[id].modes[task.thread] + at);
      } else {
        inverse_laplacian_->apply(task.panel, modes + at, nodes_[id].modes[task.thread] + at);
      }
    }
    if (kind != TermKind::south) publish(id, task, nodes_[id].modes[task.thread]);
  }
}

void Dynamics::publish_state(Task task, const double* u) {
  for (TermId i = 0; i < problem().unknowns; ++i)
    publish(i, task, u + i * parts() * layout().panel_size);
}

void Dynamics::send_to_rows(TermId term) {
  if (nodes_[term].values && !nodes_[term].pass) nodes_[term].values->to_rows();
  for (const TermId id : nodes_[term].derived) send_to_rows(id);
}

void Dynamics::run_staged(TermId term, double t) {
  run_rows(*nodes_[term].pass, t);
  transform_.for_panels([&](Task task) {
    forward(term, task, nodes_[term].modes[task.thread]);
    publish(term, task, nodes_[term].modes[task.thread]);
  });
  send_to_rows(term);
}

void Dynamics::load(const Modes& u) {
  if (argument_ == &u) return;
  transform_.for_panels([&](Task task) { publish_state(task, u.panel(task.panel)); });
  for (TermId i = 0; i < problem().unknowns; ++i) send_to_rows(i);
  argument_ = &u;
}

void Dynamics::stage(double t, Update update) {
  argument_ = nullptr;
  for (const TermId term : changing_) run_staged(term, t);
  run_rows(*final_pass_, t);
  transform_.for_panels([&](Task task) {
    double* n = panel_[task.thread];
    for (TermId i = 0; i < problem().unknowns; ++i)
      forward(i, task, n + i * parts() * layout().panel_size);
    publish_state(task, update(task, n));
  });
  for (TermId i = 0; i < problem().unknowns; ++i) send_to_rows(i);
}

void Dynamics::copy(const Modes& from, Modes& to) const {
  transform_.for_panels(
      [&](Task task) { std::copy_n(from.panel(task.panel), size(), to.panel(task.panel)); });
}

void Dynamics::analyse(std::span<const SharedValues> fields, Modes& u) {
  argument_ = nullptr;
  for (TermId i = 0; i < fields.size(); ++i) {
    const SharedValues field = parts() == 2 ? as_complex(fields[i]) : fields[i];
    transform_.analyse(field->data.data(), *nodes_[i].values, u, i * parts());
  }
}

void Dynamics::dealias(Modes& u) {
  if (!dealias_) return;
  transform_.for_panels([&](Task task) {
    for (size_t part = 0; part < u.parts(); ++part) {
      truncate(layout(), task.panel, bandwidth_, u.panel(task.panel, part));
    }
  });
}

std::vector<SharedValues> Dynamics::synthesise(const Modes& u) {
  load(u);
  std::vector<SharedValues> fields;
  for (TermId i = 0; i < problem().unknowns; ++i) {
    const auto field = std::make_shared<Values>(grid_, parts());
    transform_.to_values(*nodes_[i].values, field->data.data());
    fields.push_back(field);
  }
  return fields;
}

std::vector<Size> Dynamics::sizes(const Modes& u) {
  const auto panel_of = [&](Task task, size_t part) {
    double* mixed = panel_[task.thread];
    if (argument_ == &u) {
      const double* ready = nodes_[part / parts()].values->panel(task.panel, part % parts());
      std::copy_n(ready, layout().panel_size, mixed);
    } else {
      transform_.inverse(task, u.panel(task.panel, part), mixed);
    }
    return mixed;
  };
  return sizes_of(transform_, geometry_of(grid_).weights, problem().unknowns, parts(), panel_of);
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
  holds(&u);
}

}  // namespace spin::detail
