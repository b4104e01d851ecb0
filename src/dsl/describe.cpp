// A problem as text, in the notation it was written in.
#include <algorithm>
#include <array>

#include "dsl/written.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

// How tightly a piece of text binds.
enum Precedence { logic, comparison, sum, product, atom };

struct Text {
  std::string words;
  Precedence precedence = atom;

  [[nodiscard]] bool is_negative() const { return words.starts_with('-'); }

  /// As an operand on the right of an operator, or with `leading`, on its left.
  [[nodiscard]] std::string operand(Precedence needed, bool leading = false) const {
    return precedence < needed || (is_negative() && !leading) ? text("(", words, ")") : words;
  }
};

std::string plus(const std::string& left, const std::string& right) {
  if (left == "0" || right == "0") return left == "0" ? right : left;
  return right.starts_with('-') ? text(left, " - ", right.substr(1)) : text(left, " + ", right);
}

std::string degree_text(const WrittenEquation& problem, std::size_t index,
                        const std::string& operand) {
  using Kind = DegreeFunction::Kind;
  const DegreeFunction& f = problem.functions[index];
  if (f.kind == Kind::by_degree) return text("by_degree(g", index + 1, ", ", operand, ")");
  if (f.kind == Kind::convolve) return text("convolve(k", index + 1, ", ", operand, ")");
  return text(f.kind == Kind::frac_lap ? "frac_lap(" : "helmholtz(", operand, ", ",
              f.input ? f.input->name : exact(f.parameter), ")");
}

Text term_text(const WrittenEquation& problem, TermId id);

Text call_text(const WrittenEquation& problem, const Term& call) {
  std::vector<Text> operands;
  for (const TermId operand : call.operands) operands.push_back(term_text(problem, operand));
  const TermKind kind = call.kind;
  if (kind == TermKind::by_degree)
    return {degree_text(problem, call.get<Term::Index>().index, operands[0].words)};
  if (kind == TermKind::layer)
    return {text("layer(", operands[0].words, ", ", call.get<Term::Index>().index, ")")};
  if (kind == TermKind::across || kind == TermKind::layered_helmholtz) {
    const std::string matrix = text("matrix", call.get<Term::Index>().index + 1);
    return {kind == TermKind::across ? text("across(", matrix, ", ", operands[0].words, ")")
                                     : text("helmholtz(", operands[0].words, ", ", matrix, ")")};
  }
  const char* name = call.operation().name;
  if (kind == TermKind::negate) return {text("-", operands[0].operand(product)), product};
  const auto side = [&](std::size_t i, Precedence needed) {
    return operands[i].operand(needed, true);
  };
  if (kind == TermKind::opposite) return {text("!", operands[0].operand(atom))};
  if (call.operation().shape == Operation::Shape::connective)
    return {text(side(0, comparison), " ", name, " ", side(1, comparison)), logic};
  if (call.is_comparison()) return {text(side(0, sum), " ", name, " ", side(1, sum)), comparison};
  if (kind == TermKind::plus) return {plus(side(0, sum), side(1, sum)), sum};
  if (kind == TermKind::minus)
    return {text(side(0, sum), " - ", operands[1].operand(product)), sum};
  if (kind == TermKind::times || kind == TermKind::over) {
    return {text(operands[0].operand(product, true), name, operands[1].operand(atom)), product};
  }
  std::string list;
  for (const Text& operand : operands) list += text(list.empty() ? "" : ", ", operand.words);
  return {text(name, "(", list, ")")};
}

Text term_text(const WrittenEquation& problem, TermId id) {
  const Term& term = problem.terms[id];
  switch (term.kind) {
    case TermKind::unknown:
    case TermKind::global:
      return {problem.side_of(id).name};
    case TermKind::vector_unknown:
      return {problem.side_of(term.operands[0]).name};
    case TermKind::noise: {
      const auto& noise = term.get<Term::Noise>();
      return {text("noise(", exact(std::complex(noise.wavelength)), ", ", noise.seed, ")")};
    }
    case TermKind::number:
      return {exact(term.get<Term::Number>().value)};
    case TermKind::coordinate:
    case TermKind::time: {
      constexpr std::array names{"x", "y", "z", "t", "latitude", "longitude"};
      return {names.at(static_cast<std::size_t>(term.get<Coordinate>()))};
    }
    case TermKind::supplied:
      return {supply_text(problem, term.get<Term::Supplied>().index)};
    case TermKind::field:
    case TermKind::vector_field: {
      const auto at = std::find(problem.fields.begin(), problem.fields.end(), id);
      return {text("field", at - problem.fields.begin() + 1)};
    }
    default:
      return call_text(problem, term);
  }
}

// Like terms are gathered, if all are numbers times powers of Δ of scalars.
std::string linear_text(const WrittenEquation& problem, std::size_t row) {
  const auto is_unrolled = [](const Term& term) {
    return term.kind == TermKind::supplied || term.kind == TermKind::across ||
           term.kind == TermKind::layer;
  };
  if (problem.has_vectors() || !problem.functions.empty() ||
      std::any_of(problem.terms.begin(), problem.terms.end(), is_unrolled))
    return term_text(problem, problem.sides[row].linear).words;
  std::string words = "0";
  for (const LinearTerm& term : multiply_out(problem)) {
    if (term.row != problem.sides[row].first) continue;
    std::string applied = problem.side_of(term.column).name;
    for (std::size_t i = 0; i < term.power; ++i) applied = text("lap(", applied, ")");
    if (term.power == 0) applied = text("implicit(", applied, ")");
    const std::string factor = term.value == 1.0    ? ""
                               : term.value == -1.0 ? "-"
                                                    : exact(term.value) + "*";
    words = plus(words, text(factor, applied));
  }
  return words;
}

std::string whole_text(const WrittenEquation& problem, std::size_t row) {
  const std::string rest = term_text(problem, problem.sides[row].text).operand(sum, true);
  return text(problem.sides[row].name, "_t = ", plus(linear_text(problem, row), rest));
}

std::string laplacian_in(const WrittenEquation& problem, TermId id) {
  if (!problem.traits[id].has_unknown) return "";
  const auto& operands = problem.terms[id].operands;
  for (const TermId operand : operands) {
    if (std::string found = laplacian_in(problem, operand); !found.empty()) return found;
  }
  const bool is_stiff =
      problem.is(id, TermKind::lap) && !problem.is(operands[0], TermKind::inv_lap);
  return is_stiff ? term_text(problem, id).words : "";
}

}  // namespace

std::string term_words(const WrittenEquation& problem, TermId id) {
  return term_text(problem, id).words;
}

std::string supply_text(const WrittenEquation& problem, std::size_t index) {
  const Supply& supply = *problem.supplies[index];
  if (supply.is_input()) return supply.name;
  std::size_t number = 0;
  for (const SharedSupply& other : std::span(problem.supplies).first(index + 1))
    number += !other->is_input() && other->is_in_time() == supply.is_in_time() ? 1U : 0U;
  if (!supply.is_in_time()) return text("by_layer(values", number, ")");
  constexpr std::array ways{"", ", cubic", ", held"};
  const std::optional<double> period = supply.options.period;
  return text("in_time(data", number,
              ways.at(static_cast<std::size_t>(supply.options.interpolation)),
              period ? ", period = " + exact(*period) : "", ")");
}

std::string equation_text(const WrittenEquation& problem) {
  std::string lines;
  for (std::size_t row = 0; row < problem.sides.size(); ++row) {
    lines += text(row == 0 ? "" : "\n", whole_text(problem, row));
  }
  return lines;
}

std::string explicit_laplacian(const WrittenEquation& problem) {
  std::string found;
  for (const Side& side : problem.sides) {
    if (found.empty()) found = laplacian_in(problem, side.text);
  }
  return found;
}

std::string Problem::describe() const {
  std::string lines;
  for (std::size_t row = 0; row < written_->sides.size(); ++row) {
    lines += text(whole_text(*written_, row), "\n  linear:   ", linear_text(*written_, row),
                  "\n  explicit: ", term_text(*written_, written_->sides[row].text).words, "\n");
  }
  if (const std::string term = explicit_laplacian(*written_); !term.empty()) {
    lines += text("note: ", term, " is stepped explicitly, which can limit dt\n");
  }
  return lines;
}

}  // namespace spin::detail
