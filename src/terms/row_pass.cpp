#include "terms/row_pass.hpp"

#include <algorithm>

#include "support/profile.hpp"
#include "support/threads.hpp"

namespace spin::detail {

RowPass::RowPass(const Kernel& kernel, const Geometry& geometry, size_t threads,
                 std::vector<Input> inputs, std::vector<Mixed*> outputs, Filter filter)
    : kernel_(&kernel),
      geometry_(&geometry),
      inputs_(std::move(inputs)),
      outputs_(std::move(outputs)),
      filter_(filter),
      workspaces_(threads) {
  const size_t count = std::max(inputs_.size(), outputs_.size());
  const size_t stride = round_up(2 * geometry.layout.n, row_size) + 5 * row_size;
  for (Workspace& workspace : workspaces_) {
    workspace.lines = Buffer(count * stride);
    for (size_t i = 0; i < count; ++i)
      workspace.buffers.push_back(workspace.lines.data() + i * stride);
    for (size_t i = 0; i < inputs_.size(); ++i) {
      workspace.by_term.resize(std::max(workspace.by_term.size(), inputs_[i].term + 1));
      workspace.by_term[inputs_[i].term] = workspace.buffers[i];
    }
  }
}

void RowPass::fill_coordinate(TermKind kind, const Line& line, double* values) const {
  const Geometry& g = *geometry_;
  const double* around = kind == TermKind::x ? g.cos_lambda.data() : g.sin_lambda.data();
  const std::vector<double>& down = kind == TermKind::z ? g.cos_theta : g.sin_theta;
  const double a = down[line.a.row], b = down[line.b.row];
  for (size_t q = 0; q < g.layout.n; ++q) {
    const double factor = kind == TermKind::z ? 1 : around[q];
    values[2 * q] = a * factor;
    values[2 * q + 1] = b * factor;
  }
}

bool RowPass::run(Transform& transform, double t, Probes& probes) {
  const Layout& layout = geometry_->layout;
  const size_t parts = outputs_[0]->parts(), used = 2 * layout.n, size = round_up(used, row_size);
  for (Workspace& workspace : workspaces_) workspace.finite = true;
  probes.t = t;

  parallel_for(transform.threads(), line_count(layout, parts), [&](size_t i, size_t thread) {
    Workspace& workspace = workspaces_[thread];
    const Line line = outputs_[0]->line(i);
    double squares = 0;
    for (size_t k = 0; k < inputs_.size(); ++k) {
      const Input& input = inputs_[k];
      double* values = workspace.buffers[k];
      if (input.mixed != nullptr) {
        squares += transform.inverse(thread, input.mixed->line(i), values);
      } else if (input.field) {
        read_line(layout, input.field->data.data(), parts, i, values);
      } else {
        fill_coordinate(input.kind, line, values);
      }
      probes.record(input.term, line, values, parts == 2);
      std::copy_n(values, size - used, values + used);  // a user's callable sees only real data
    }
    if (squares < 1e300) {
      const Timed timed(Work::kernel);
      kernel_->run({size, workspace.by_term.data(), workspace.buffers.data(), t});
    }
    for (size_t k = 0; k < outputs_.size(); ++k) {
      squares += transform.forward(thread, workspace.buffers[k], outputs_[k]->line(i), filter_);
    }
    if (!(squares < 1e300)) workspace.finite = false;
  });
  return std::all_of(workspaces_.begin(), workspaces_.end(),
                     [](const Workspace& workspace) { return workspace.finite; });
}

}  // namespace spin::detail
