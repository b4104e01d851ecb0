#include "terms/row_pass.hpp"

#include <algorithm>

#include "dsl/series.hpp"
#include "spectral/combine.hpp"
#include "spectral/measures.hpp"
#include "spectral/pairs.hpp"
#include "support/profile.hpp"
#include "support/threads.hpp"
#include "terms/coordinates.hpp"
#include "terms/program.hpp"
#include "terms/uniforms.hpp"

namespace spin::detail {
namespace {

constexpr double largest_square = largest_value * largest_value;

// Of the firsts and of the seconds of n pairs.
std::array<double, 2> sums_of_pairs(size_t n, const double* pairs) {
  double sums[row_size]{};
  const size_t whole = 2 * n / row_size * row_size;
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    Pack<W> packs[row_size / W]{};
    for (size_t at = 0; at < whole; at += row_size) {
      SPIN_UNROLL
      for (size_t i = 0; i < row_size / W; ++i)
        packs[i] = packs[i] + Pack<W>::load(pairs + at + i * W);
    }
    for (size_t i = 0; i < row_size / W; ++i) packs[i].store(sums + i * W);
  });
  std::array<double, 2> result{};
  for (size_t at = 0; at < row_size; ++at)
    result[at % 2] += sums[at] + (whole + at < 2 * n ? pairs[whole + at] : 0);
  return result;
}

void fill_pairs(size_t size, double first, double second, double* pairs) {
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    const Pack<W> pack = alternating<W>(first, second);
    for (size_t at = 0; at < size; at += W) pack.store(pairs + at);
  });
}

}  // namespace

RowPass::RowPass(const Computation& problem, const Geometry& geometry, size_t threads,
                 std::vector<Input> inputs, std::vector<Output> outputs)
    : problem_(&problem),
      geometry_(&geometry),
      inputs_(std::move(inputs)),
      outputs_(std::move(outputs)),
      workspaces_(threads) {
  if (problem.kernel == nullptr) {
    std::vector<TermId> written;
    for (const Output& output : outputs_) written.push_back(output.id);
    program_ = std::make_unique<Program>(problem, written);
  }
  for (const Output& output : outputs_)
    row_sums_.emplace_back(output.mean != nullptr ? 2 * geometry.layout.rows : 0);
  // A fused kernel works in place, unless it is called for several layers.
  const size_t first_output = problem.kernel_leaves.size() == 1 ? 0 : inputs_.size();
  const size_t count = std::max(inputs_.size(), first_output + outputs_.size());
  const size_t stride = round_up(2 * geometry.layout.n, row_size) + 5 * row_size;
  for (Workspace& workspace : workspaces_) {
    workspace.lines = Buffer((count + 1) * stride);
    for (size_t i = 0; i < inputs_.size(); ++i)
      workspace.in.push_back(workspace.lines.data() + i * stride);
    for (size_t i = 0; i < outputs_.size(); ++i)
      workspace.out.push_back(workspace.lines.data() + (first_output + i) * stride);
    workspace.spare = workspace.lines.data() + count * stride;
    plan_calls(workspace);
  }
}

// A fused kernel knows the terms as they were written. An equation that lacks a layer writes to the
// spare line.
void RowPass::plan_calls(Workspace& workspace) const {
  std::vector<const double*> lines(problem_->terms.size());
  for (size_t i = 0; i < inputs_.size(); ++i) lines[inputs_[i].id] = workspace.in[i];
  if (program_) {
    workspace.by_term = {lines};
    workspace.results = {workspace.out};
    return;
  }
  for (const std::map<TermId, TermId>& leaves : problem_->kernel_leaves) {
    std::vector<const double*>& in = workspace.by_term.emplace_back(leaves.rbegin()->first + 1);
    for (const auto& [written, id] : leaves) {
      const auto* number = std::get_if<Term::Number>(&problem_->terms[id].detail);
      in[written] = number != nullptr ? reinterpret_cast<const double*>(&number->value) : lines[id];
    }
    workspace.results.emplace_back(problem_->sides.back().group + 1, workspace.spare);
  }
  for (size_t i = 0; i < problem_->sides.size(); ++i)
    workspace.results[problem_->sides[i].layer][problem_->sides[i].group] = workspace.out[i];
}

void RowPass::fill_data(const Term::Data& data, size_t line, double* values, double* spare) const {
  const Layout& layout = geometry_->layout;
  const auto& shares = data.series->blend(data.is_rate).shares;
  const auto read = [&](size_t i, double* to) {
    const Values& frame = *shares[i].frame->fields[data.place];
    read_line(layout, frame.data.data(), frame.parts, line, to);
  };
  const size_t size = round_up(2 * layout.n, row_size);
  read(0, values);
  if (shares.size() == 1 && shares[0].weight != 1)
    combine(size, {values}, {{values, nullptr, shares[0].weight}});
  for (size_t i = 1; i < shares.size(); ++i) {
    read(i, spare);
    combine(size, {values, spare},
            {{values, nullptr, i == 1 ? shares[0].weight : 1, shares[i].weight}});
  }
}

void RowPass::fill_coordinate(Coordinate which, std::array<size_t, 2> rows, double* values) const {
  const Geometry& g = *geometry_;
  const double a = factor_in_theta(g, which, rows[0]), b = factor_in_theta(g, which, rows[1]);
  const double* around = factors_in_lambda(g, which);
  for (size_t q = 0; q < g.layout.n; ++q) {
    const double factor = around == nullptr ? 1 : around[q];
    values[2 * q] = a * factor;
    values[2 * q + 1] = b * factor;
  }
}

bool RowPass::run(Transform& transform, double t, Probes& probes) {
  const Layout& layout = geometry_->layout;
  const Kernel& kernel = program_ ? *program_ : *problem_->kernel;
  const size_t parts = problem_->is_complex ? 2 : 1, used = 2 * layout.n,
               size = round_up(used, row_size);
  for (Workspace& workspace : workspaces_) workspace.finite = true;
  probes.t = t;
  for (std::vector<double>& sums : row_sums_) std::fill(sums.begin(), sums.end(), 0.0);

  parallel_for(transform.threads(), line_count(layout, parts), [&](size_t i, size_t thread) {
    Workspace& workspace = workspaces_[thread];
    const auto rows = rows_of_line(layout, parts, i);
    double squares = 0;
    for (size_t k = 0; k < inputs_.size(); ++k) {
      const Input& input = inputs_[k];
      double* values = workspace.in[k];
      if (input.mixed != nullptr) {
        squares += transform.inverse(thread, input.mixed->line(i), values);
      } else if (input.uniform != nullptr) {
        fill_pairs(size, input.uniform->real(),
                   parts == 2 ? input.uniform->imag() : input.uniform->real(), values);
      } else if (input.field) {
        read_line(layout, input.field->data.data(), parts, i, values);
      } else if (problem_->is(input.id, TermKind::data)) {
        fill_data(problem_->terms[input.id].get<Term::Data>(), i, values, workspace.spare);
      } else {
        fill_coordinate(problem_->terms[input.id].get<Coordinate>(), rows, values);
      }
      probes.record(input.id, rows, values, parts == 2);
      std::copy_n(values, size - used, values + used);  // a user's callable sees only real data
    }
    if (squares < largest_square) {
      const Timed timed(Work::kernel);
      for (size_t call = 0; call < workspace.by_term.size(); ++call)
        kernel.run({size, workspace.by_term[call].data(), workspace.results[call].data(), t});
    }
    for (size_t k = 0; k < outputs_.size(); ++k) {
      const Output& output = outputs_[k];
      if (output.mixed != nullptr) {
        squares +=
            transform.forward(thread, workspace.out[k], output.mixed->line(i), output.filter);
      } else if (output.mean != nullptr) {
        const auto sums = sums_of_pairs(layout.n, workspace.out[k]);
        for (size_t half = 0; half < 2; ++half) {
          const double mean = sums[half] / static_cast<double>(layout.n);
          row_sums_[k][(parts == 2 ? half * layout.rows : 0) + rows[half]] =
              mean * geometry_->weights[rows[half]] / 2;
          squares += mean * mean;
        }
      } else {
        write_line(layout, workspace.out[k], parts, i, output.field->data.data());
      }
    }
    if (!(squares < largest_square)) workspace.finite = false;
  });
  return std::all_of(workspaces_.begin(), workspaces_.end(),
                     [](const Workspace& workspace) { return workspace.finite; });
}

void RowPass::finish_means() {
  const Layout& layout = geometry_->layout;
  for (size_t k = 0; k < outputs_.size(); ++k) {
    if (outputs_[k].mean == nullptr) continue;
    const std::span sums(row_sums_[k]);
    *outputs_[k].mean = {
        ordered_sum(*layout.ranks, sums.first(layout.rows)),
        problem_->is_complex ? ordered_sum(*layout.ranks, sums.last(layout.rows)) : 0};
  }
}

}  // namespace spin::detail
