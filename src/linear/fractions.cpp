#include "linear/fractions.hpp"

#include <cmath>

namespace spin::detail {
namespace {

using Z = std::complex<double>;

// The complex Schur form of a real matrix leaves its real eigenvalues off the axis, by less than
// this share. A true pair is much further off, or it would not count as separate.
constexpr double real_shift_tolerance = 1e-10;

// The entry of z as a real 2 × 2 matrix, which takes part j of a number to part i.
double real_entry(Z z, size_t i, size_t j) {
  return i == j ? z.real() : i > j ? z.imag() : -z.imag();
}

}  // namespace

Fractions::Fractions(const Transform& transform, const Block& block, const SolveForm& form,
                     size_t parts)
    : size_(transform.layout().panel_size) {
  for (const size_t unknown : block.unknowns) {
    for (size_t part = 0; part < parts; ++part) parts_.push_back(unknown * parts + part);
  }
  const double tolerance = block.size() <= largest_small_matrix ? real_shift_tolerance : 0;
  std::vector<double> in;
  std::vector<std::vector<double>> out(parts_.size());
  for (Index i = 0; i < form.u.rows(); ++i) {
    const Z shift = form.u(i, i);
    const bool is_real = parts == 1 && std::abs(shift.imag()) <= tolerance * std::abs(shift);
    const bool is_pair = parts == 1 && !is_real;
    Index largest = 0;
    if ((is_pair && shift.imag() < 0) || form.in.row(i).cwiseAbs().maxCoeff(&largest) == 0)
      continue;
    Mode& mode = modes_.emplace_back(Mode{is_real ? 1U : 2U});
    if (shift != 0.0) mode.solve.emplace(transform, 1, is_real ? shift.real() : shift);
    // This makes `in` real if the eigenvalue is, or if there is one unknown.
    const Z unit = form.in(i, largest), factor = is_pair ? 2.0 * unit : unit;
    for (size_t own = 0; own < mode.parts; ++own) {
      for (size_t k = 0; k < parts_.size(); ++k) {
        const auto unknown = static_cast<Index>(k / parts);
        in.push_back(real_entry(form.in(i, unknown) / unit, own, k % parts));
        out[k].push_back(real_entry(form.out(unknown, i) * factor, k % parts, own));
      }
    }
    if (is_pair && form.u.rows() == 2 && parts_.size() == 1) lone_weight_ = form.out(0, i) * factor;
  }
  in_ = PanelMatrix(parts_.size(), in);
  std::vector<double> entries;
  for (const std::vector<double>& row : out) entries.insert(entries.end(), row.begin(), row.end());
  out_ = PanelMatrix(out[0].size(), entries);
}

// Each mode is solved in a place of its own, before any of y is written.
void Fractions::apply(size_t panel, const double* c, double* y, double* scratch) const {
  if (lone_weight_)
    return modes_[0].solve->solve_real_part(panel, *lone_weight_, c + parts_[0] * size_,
                                            y + parts_[0] * size_, scratch);
  std::vector<const double*> given;
  std::vector<double*> results, modes;
  for (const size_t part : parts_) {
    given.push_back(c + part * size_);
    results.push_back(y + part * size_);
  }
  for (const Mode& mode : modes_) {
    for (size_t part = 0; part < mode.parts; ++part)
      modes.push_back(scratch + modes.size() * size_);
  }
  in_.apply(size_, given, modes);
  for (const Mode& mode : modes_) {
    if (mode.solve) mode.solve->solve(panel, scratch, scratch, mode.parts);
    scratch += mode.parts * size_;
  }
  out_.apply(size_, {modes.data(), modes.size()}, results);
}

}  // namespace spin::detail
