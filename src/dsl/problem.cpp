#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "dsl/problem_data.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();

void require_finite(std::complex<double> value) {
  if (std::isfinite(value.real()) && std::isfinite(value.imag())) return;
  fail("a coefficient of the equation is ", value.imag() == 0 ? exact(value) : "not finite",
       "; check its parameters, and that none divides by zero");
}

TermId add(Problem::Data& data, Term term) {
  const auto found = std::find(data.terms.begin(), data.terms.end(), term);
  if (found != data.terms.end()) return static_cast<TermId>(found - data.terms.begin());
  data.terms.push_back(std::move(term));
  data.kernels.emplace_back();
  return data.terms.size() - 1;
}

// Terms that cancel leave zero, not a rounding error that could read as backward diffusion.
double sum_or_zero(double a, double b) {
  return std::abs(a + b) <= rounding * std::abs(a) ? 0 : a + b;
}

}  // namespace

Problem::Problem(bool is_complex, std::initializer_list<UnknownName> unknowns)
    : data_(new Data{is_complex, unknowns.size()}) {
  for (const auto& [id, given] : unknowns) {
    const std::string name = given != nullptr     ? given
                             : id >= 0 && id <= 2 ? std::string(1, "uvw"[id])
                                                  : text("u", id);
    const std::size_t expected = data_->terms.size();
    if (add(*data_, {.kind = TermKind::unknown, .name = name}) != expected) {
      fail("two unknowns are named '", name, "'; give each a name of its own");
    }
  }
}

Problem::Problem(Problem&& other) noexcept = default;
Problem::~Problem() = default;

TermId Problem::number(std::complex<double> value) {
  require_finite(value);
  return add(
      *data_,
      {.kind = TermKind::number, .value = value, .is_below_cut = std::signbit(value.imag())});
}

TermId Problem::symbol(TermKind kind) { return add(*data_, {.kind = kind}); }

TermId Problem::field(const SharedValues& values) {
  return add(*data_, {.kind = TermKind::field, .field = values});
}

TermId Problem::call(const char* name, std::initializer_list<TermId> operands, const void* identity,
                     PointFunction function) {
  return add(*data_, {.kind = TermKind::call,
                      .operands = operands,
                      .name = name,
                      .identity = identity,
                      .function = function});
}

TermId Problem::transformed(TermKind kind, TermId operand, const Kernel* kernel) {
  std::unique_ptr<const Kernel> owned(kernel);
  const TermKind source = data_->terms[operand].kind;
  const bool has_modes =
      source == TermKind::unknown || source == TermKind::lap || source == TermKind::inv_lap;
  // The filter works on rows, so the operand of a Laplacian always goes through them.
  const bool filtered = kind == TermKind::lap;
  if (filtered || !has_modes) {
    operand = add(*data_, {.kind = TermKind::staged, .operands = {operand}, .filtered = filtered});
    data_->kernels[operand] = std::move(owned);
  }
  return add(*data_, {.kind = kind, .operands = {operand}});
}

void Problem::add_linear(std::size_t row, std::size_t column, std::size_t power,
                         std::complex<double> value) {
  require_finite(value);
  auto& linear = data_->linear;
  auto at = std::find_if(linear.begin(), linear.end(), [&](const LinearTerm& term) {
    return std::tie(term.row, term.column, term.power) >= std::tie(row, column, power);
  });
  if (at == linear.end() || at->row != row || at->column != column || at->power != power) {
    at = linear.insert(at, {row, column, power, 0});
  }
  at->value = {sum_or_zero(at->value.real(), value.real()),
               sum_or_zero(at->value.imag(), value.imag())};
  // The real part of e^{3πi/2} is rounding too.
  if (std::abs(at->value.real()) <= rounding * std::abs(at->value.imag())) at->value.real(0);
  if (at->value == 0.0) linear.erase(at);
}

void Problem::set_explicit(std::initializer_list<TermId> roots, const Kernel* kernel) {
  data_->kernel.reset(kernel);
  data_->roots = roots;
}

bool Problem::Data::contains(TermId term, TermKind kind) const {
  const auto& operands = terms[term].operands;
  return terms[term].kind == kind ||
         std::any_of(operands.begin(), operands.end(),
                     [&](TermId below) { return contains(below, kind); });
}

bool Problem::Data::has(TermKind kind) const {
  return std::any_of(terms.begin(), terms.end(),
                     [&](const Term& term) { return term.kind == kind; });
}

bool Problem::Data::is_linear() const {
  return std::all_of(terms.begin(), terms.end(), [&](const Term& term) {
    if (term.kind != TermKind::call) return true;
    const auto varies = [&](std::size_t i) {
      return contains(term.operands[i], TermKind::unknown);
    };
    const auto is = [&](auto... names) { return ((term.name == names) || ...); };
    if (is("+", "-", "negate", "real", "imag", "conj")) return true;
    if (is("*", "dot", "jacobian")) return !varies(0) || !varies(term.operands.size() - 1);
    if (is("/")) return !varies(1);
    if (is("where")) return !varies(0);
    return std::none_of(term.operands.begin(), term.operands.end(),
                        [&](TermId id) { return contains(id, TermKind::unknown); });
  });
}

}  // namespace spin::detail
