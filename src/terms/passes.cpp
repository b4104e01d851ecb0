#include "terms/passes.hpp"

#include <algorithm>

#include "spectral/combine.hpp"

namespace spin::detail {

using Home = Timeline::Home;

Passes::Passes(const Computation& problem, const Grid& grid, Transform& transform,
               PassOptions options, std::vector<SharedValues> slots)
    : problem_(problem),
      grid_(grid),
      transform_(transform),
      dealias_(options.dealias),
      timeline_(problem),
      operators_(transform),
      uniforms_(problem, transform.layout()),
      slots_(std::move(slots)),
      nodes_(problem.terms.size()),
      noise_(options.noise),
      scratch_(transform.threads(),
               timeline_.scratch_panels * parts() * transform.layout().panel_size),
      probes_(transform.layout(), problem.terms.size()) {
  const Layout& layout = transform.layout();
  for (const size_t i : {0U, 1U, 2U, 3U})
    filters_[i / 2][i % 2] = polar_filter(layout, geometry_of(grid).sin_theta,
                                          static_cast<Margin>(i / 2), static_cast<Parity>(i % 2));
  prepare_nodes();
  std::vector<Mixed*> renewed;  // in every stage, so that its last pass can write over them
  for (const TermId id : problem.live) {
    if (timeline_.places[id].home == Home::kept) nodes_[id].kept = Modes(layout, parts());
    if (!is_published(id) && !timeline_.places[id].is_shown) continue;
    nodes_[id].values = &arrays_.emplace_back(layout, parts());
    if (problem.traits[id].changes()) renewed.insert(renewed.begin(), nodes_[id].values);
  }

  const size_t lasting = arrays_.size();
  for (const Timeline::Level& level : timeline_.constant) {
    if (level.terms.empty() && level.outputs.empty() && rings_.empty()) continue;
    RowPass pass = plan_rows(level, Margin::wide, {});
    run_level(level, pass, 0);
    if (!rings_.empty()) noisy_passes_.push_back(std::move(pass));
    while (rings_.empty() && arrays_.size() > lasting) arrays_.pop_back();
  }

  for (size_t i = 1; i < timeline_.changing.size(); ++i) {
    const bool is_last = i + 1 == timeline_.changing.size();
    row_passes_.push_back(plan_rows(timeline_.changing[i], options.margin,
                                    is_last ? renewed : std::vector<Mixed*>()));
  }
}

void Passes::prepare_nodes() {
  for (const TermId id : problem_.live) {
    const Term& term = problem_.terms[id];
    if (term.operation().kernel != nullptr) nodes_[id].kernel = term.operation().kernel(operators_);
    if (term.kind == TermKind::degree_product)
      nodes_[id].product = std::make_unique<DegreeProduct>(
          *problem_.functions, term.get<Factors>(), transform_, wide_filter(Parity::natural));
    if (term.kind != TermKind::noise) continue;
    nodes_[id].spectrum = noise_spectrum(problem_, term, grid_);
    for (double& factor : nodes_[id].spectrum) factor /= std::sqrt(noise_.dt);
    rings_ = northern_rings(transform_.layout().m);
  }
}

bool Passes::draw(NoiseStep step) {
  if (rings_.empty() || step == noise_) return false;
  noise_ = step;
  for (size_t i = 0; i < noisy_passes_.size(); ++i)
    run_level(timeline_.constant[i], noisy_passes_[i], 0);
  return true;
}

Filter Passes::filter(Margin margin, Parity parity) const {
  return filters_[static_cast<size_t>(margin)][static_cast<size_t>(parity)];
}

std::vector<RowPass::Input> Passes::inputs(const std::vector<TermId>& terms) {
  std::vector<RowPass::Input> found;
  for (const TermId id : terms) {
    const Term& term = problem_.terms[id];
    const SharedValues field = term.kind == TermKind::field  ? term.get<SharedValues>()
                               : term.kind == TermKind::slot ? slots_[term.get<Term::Index>().index]
                                                             : nullptr;
    found.push_back({id, nodes_[id].values, field && parts() == 2 ? as_complex(field) : field,
                     problem_.traits[id].is_uniform ? &uniforms_[id] : nullptr});
  }
  return found;
}

RowPass Passes::plan_rows(const Timeline::Level& level, std::optional<Margin> margin,
                          std::vector<Mixed*> spare) {
  std::vector<RowPass::Output> outputs;
  for (const TermId id : level.outputs) {
    if (problem_.terms[id].kind == TermKind::average) {
      outputs.push_back({.id = problem_.terms[id].operands[0], .mean = &uniforms_[id]});
      continue;
    }
    if (spare.empty()) spare.push_back(&arrays_.emplace_back(transform_.layout(), parts()));
    nodes_[id].source = spare.back();
    spare.pop_back();
    const Term& term = problem_.terms[id];
    const Parity parity = term.kind == TermKind::staged ? Parity::natural : Parity::flipped;
    outputs.push_back(
        {term.operands[0], nodes_[id].source, margin ? filter(*margin, parity) : Filter()});
  }
  for (const TermId id : problem_.sampled) {
    if (&level != &timeline_.changing.back()) break;
    outputs.push_back(
        {.id = id, .field = samples_.emplace_back(std::make_shared<Values>(grid_, parts())).get()});
  }
  return {problem_, geometry_of(grid_), transform_.threads(), inputs(level.inputs), outputs};
}

void Passes::run_rows(RowPass& pass, double t) {
  const auto run = [&] { return pass.run(transform_, t, probes_) ? 0.0 : 1.0; };
  if (ranks_of(grid_).agree_on_max(run) != 0) throw NotFinite{};
  pass.finish_means();
  for (const RowPass::Output& output : pass.outputs()) {
    if (output.mixed != nullptr) output.mixed->to_panels();
  }
}

void Passes::run_level(const Timeline::Level& level, RowPass& pass, double t) {
  run_rows(pass, t);
  uniforms_.find_spreads(level.terms, t);
  transform_.for_panels([&](Task task) { run_panel(level, {task, nullptr, nullptr}); });
  send_to_rows(level);
}

void Passes::send_to_rows(const Timeline::Level& level) {
  for (const TermId id : level.terms) {
    if (is_published(id)) nodes_[id].values->to_rows();
  }
}

double* Passes::target(TermId id, const Frame& frame) {
  const Home home = timeline_.places[id].home;
  const size_t index = timeline_.places[id].index;
  const size_t size = parts() * transform_.layout().panel_size;
  if (home == Home::kept) return nodes_[id].kept.panel(frame.task.panel);
  if (home == Home::root) return frame.n + index * size;
  return home == Home::scratch ? scratch_[frame.task.thread] + index * size : nullptr;
}

// Null for the number 0.
const double* Passes::modes(TermId id, const Frame& frame, size_t part) {
  const size_t size = transform_.layout().panel_size;
  const double* first =
      timeline_.places[id].home == Home::state ? frame.u + id * parts() * size : target(id, frame);
  return first != nullptr ? first + part * size : nullptr;
}

void Passes::compute_sum(const Term& sum, const Frame& frame, double* out) {
  const size_t size = transform_.layout().panel_size;
  std::vector<const double*> terms;
  std::vector<double> weights;
  for (size_t i = 0; i < sum.operands.size(); ++i) {
    terms.push_back(modes(sum.operands[i], frame));
    weights.push_back(sum.get<Term::Weights>()[i].real());
    if (parts() == 2)
      add_multiple(size, sum.get<Term::Weights>()[i], parts_at(terms[i], 0, 2, size),
                   parts_at(out, 0, 2, size), i > 0);
  }
  if (parts() == 1) add_up(size, terms, weights, out);
}

void Passes::transform_staged(TermId id, Task task, size_t part, double* out) {
  const Layout& layout = transform_.layout();
  const bool is_scalar = problem_.is(id, TermKind::staged);
  transform_.forward(task, nodes_[id].source->panel(task.panel, part), out,
                     is_scalar ? Parity::natural : Parity::flipped);
  if (!dealias_) return;
  // A mean that was taken at the points must still cancel this one.
  const bool keeps_mean = task.panel == 0 && is_scalar && problem_.has(TermKind::average);
  const double mean = keeps_mean ? mean_of(layout, out) : 0;
  truncate(layout, task.panel, *dealias_, out);
  if (keeps_mean) set_mean(layout, out, mean);
}

// One part of any term with modes of its own but a sum.
void Passes::compute(TermId id, const Frame& frame, size_t part, double* out) {
  const Layout& layout = transform_.layout();
  const Term& term = problem_.terms[id];
  const size_t panel = frame.task.panel;
  const auto operand = [&](size_t i) { return modes(term.operands[i], frame, part); };
  switch (term.kind) {
    case TermKind::unknown:
      std::copy_n(frame.u + (id * parts() + part) * layout.panel_size, layout.panel_size, out);
      return;
    case TermKind::staged:
    case TermKind::component:
      return transform_staged(id, frame.task, part, out);
    case TermKind::degree_product:
      return nodes_[id].product->apply(frame.task, operand(0), out);
    case TermKind::spread:
      std::fill_n(out, layout.panel_size, 0.0);
      if (panel == 0) out[0] = part == 0 ? uniforms_[id].real() : uniforms_[id].imag();
      return;
    case TermKind::noise:
      return random_modes(
          transform_, frame.task, rings_,
          [&](std::uint64_t l, std::uint64_t m) {
            return noise_bits(term.get<Term::Noise>(), noise_, l, m);
          },
          part == 0 ? std::span(nodes_[id].spectrum) : std::span<double>(), out);
    default:
      return nodes_[id].kernel(panel, operand(0), term.operands.size() > 1 ? operand(1) : nullptr,
                               out);
  }
}

void Passes::run_panel(const Timeline::Level& level, const Frame& frame) {
  const Task task = frame.task;
  for (const TermId id : level.terms) {
    const Term& term = problem_.terms[id];
    double* out = target(id, frame);
    if (term.kind == TermKind::sum) compute_sum(term, frame, out);
    for (size_t part = 0; part < parts(); ++part) {
      if (out != nullptr && term.kind != TermKind::sum)
        compute(id, frame, part, out + part * transform_.layout().panel_size);
      if (!is_published(id)) continue;
      double* mixed = nodes_[id].values->panel(task.panel, part);
      if (term.operation().site == Operation::Site::components) {
        vector_component(transform_, task, geometry_of(grid_).over_sin_theta,
                         term.kind == TermKind::eastward ? Direction::east : Direction::north,
                         modes(term.operands[0], frame, part), modes(term.operands[1], frame, part),
                         mixed);
        continue;
      }
      transform_.inverse(task, modes(id, frame, part), mixed);
      // Beside the poles, a derivative has much rounding in the high wavenumbers.
      if (term.kind != TermKind::unknown)
        filter_rows(task.panel, wide_filter(Parity::natural), mixed);
    }
  }
}

void Passes::publish(Task task, const double* u) {
  run_panel(timeline_.changing[0], {task, u, nullptr});
  if (task.panel == 0) uniforms_.read_state(u);
}

void Passes::send_to_rows() {
  send_to_rows(timeline_.changing[0]);
  uniforms_.share_state();
}

void Passes::prepare(double t) {
  uniforms_.move_data_to(t);
  for (size_t i = 0; i + 1 < row_passes_.size(); ++i)
    run_level(timeline_.changing[i + 1], row_passes_[i], t);
  run_rows(row_passes_.back(), t);
  uniforms_.find_spreads(timeline_.changing.back().terms, t);
  uniforms_.find_rates(t, probes_);
}

void Passes::finish(Task task, double* n) {
  const Frame frame{task, nullptr, n};
  run_panel(timeline_.changing.back(), frame);
  const size_t size = parts() * transform_.layout().panel_size;
  for (size_t i = 0; i < problem_.spatial; ++i, n += size) {
    const double* root = modes(problem_.roots[i], frame);
    if (root == nullptr) std::fill_n(n, size, 0.0);
    if (root != nullptr && root != n) std::copy_n(root, size, n);
  }
  uniforms_.write_rates(task.panel, n);
}

}  // namespace spin::detail
