#include "solver/fingerprints.hpp"

#include <cmath>

#include "field/values.hpp"
#include "spectral/measures.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

constexpr size_t largest_print_weight = 1009;
constexpr double slack_of_values = 1e-12;
constexpr double slack_of_degree_function = 1e-6;  // a kernel's spectrum comes from a quadrature

double print_weight(size_t i) {
  return static_cast<double>(i * i * 7919 % largest_print_weight + 1);
}

void add_print(Fingerprint& to, double weight, const Fingerprint& print) {
  to.value += weight * print.value;
  to.slack += std::max(std::abs(weight), 1.0) * print.slack;
}

Fingerprint print_of(const Values& field) {
  const Layout& layout = field.layout();
  const size_t length = layout.n * field.parts;
  std::vector<double> sums(layout.rows), sizes(layout.rows);
  const double* at = field.data.data();
  for (size_t p = layout.my_rows.first; p < layout.my_rows.end(); ++p) {
    for (size_t i = p * length; i < (p + 1) * length; ++i, ++at) {
      sums[p] += *at * print_weight(i);
      sizes[p] += std::abs(*at) * largest_print_weight;
    }
  }
  const double value = ordered_sum(*layout.ranks, sums);
  return {value, slack_of_values * ordered_sum(*layout.ranks, sizes)};
}

Fingerprint print_of(std::span<const double> numbers) {
  Fingerprint print;
  for (size_t i = 0; i < numbers.size(); ++i) {
    print.value += numbers[i] * print_weight(i);
    print.slack += slack_of_values * std::abs(numbers[i]) * largest_print_weight;
  }
  return print;
}

Fingerprint print_of(const Datum& datum) {
  Fingerprint print =
      print_of({reinterpret_cast<const double*>(datum.numbers.data()), 2 * datum.numbers.size()});
  for (size_t i = 0; i < datum.fields.size(); ++i)
    add_print(print, print_weight(i), print_of(*datum.fields[i]));
  return print;
}

Fingerprint print_of_field(const WrittenEquation& written, TermId id) {
  constexpr double weight_of_north = 0.618;  // any irregular one
  const auto of = [&](TermId field) { return print_of(*written.terms[field].get<SharedValues>()); };
  const std::vector<TermId>& components = written.terms[id].operands;
  Fingerprint print = of(components.empty() ? id : components[0]);
  if (!components.empty()) add_print(print, weight_of_north, of(components[1]));
  return print;
}

Fingerprint print_of(Series& series, double t) {
  series.move_to(t);
  Fingerprint print;
  for (const auto& [weight, frame] : series.blend(false).shares)
    add_print(print, weight, print_of(*frame));
  return print;
}

}  // namespace

std::vector<Fingerprint> fingerprints_of(const Discretisation& problem, std::optional<double> t) {
  const WrittenEquation& written = *problem.written;
  std::vector<Fingerprint> prints;
  const auto add = [&](const Fingerprint& print, const std::string& what) {
    prints.push_back({print.value, print.slack, what});
  };
  for (const TermId id : written.fields)
    add(print_of_field(written, id),
        text("the values of its coefficient field", prints.size() + 1, " differ"));
  for (size_t i = 0; i < 2 * written.functions.size(); ++i) {
    const DegreeTable& table = problem.functions->table({i});
    add({print_of(table.values()).value, slack_of_degree_function * table.largest()},
        "a function of the degree differs");
  }
  for (size_t i = 0; i < written.matrices.size(); ++i)
    add(print_of(written.matrices[i]->entries), text("the entries of matrix", i + 1, " differ"));
  const Supplies& supplies = problem.unrolled->supplies;
  for (size_t i = 0; i < written.supplies.size(); ++i) {
    if (written.supplies[i]->is_input()) continue;
    const std::shared_ptr<Series>& series = supplies.series[i];
    add(!series ? print_of(supplies.values[i])
        : t     ? print_of(*series, *t)
                : Fingerprint(),
        text("the values of ", supply_text(written, i), " differ", series ? " at its time" : ""));
  }
  return prints;
}

void require_same_prints(const std::vector<Fingerprint>& found,
                         const std::vector<Fingerprint>& expected) {
  for (size_t i = 0; i < found.size(); ++i) {
    if (std::abs(found[i].value - expected[i].value) <= expected[i].slack) continue;
    fail("the checkpoint is of another equation: ", expected[i].what,
         "; resume with the values that it was written with");
  }
}

}  // namespace spin::detail
