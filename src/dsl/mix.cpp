#include "dsl/mix.hpp"

#include "dsl/algebra.hpp"
#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

std::complex<double> mix_at_point(const void* row, const std::complex<double>* operands) {
  std::complex<double> sum = 0;
  for (const double weight : static_cast<const MixRow*>(row)->weights) sum += weight * *operands++;
  return sum;
}

template <size_t Parts>
void mix_on_line(const void* row, size_t count, const double* const* in, double* const* out) {
  for (size_t part = 0; part < Parts; ++part)
    weighted_sum(count, in + part, 2, static_cast<const MixRow*>(row)->weights, out[part]);
}

}  // namespace

TermId add_mix(Graph& graph, const MixRow& row, const std::vector<TermId>& operands) {
  MixRow kept{{}, row.narrows};
  std::vector<TermId> terms;
  bool is_complex = false;
  for (size_t j = 0; j < operands.size(); ++j) {
    if (row.weights[j] == 0 || graph.is_zero(operands[j])) continue;
    kept.weights.push_back(row.weights[j]);
    terms.push_back(operands[j]);
    is_complex = is_complex || graph.traits[operands[j]].is_complex;
  }
  if (terms.empty()) return graph.number(0);
  if (terms.size() == 1)
    return kept.weights[0] == 1 ? terms[0]
                                : Algebra(graph).times(graph.number(kept.weights[0]), terms[0]);
  const MixRow* shared = &*graph.mix_rows->insert(std::move(kept)).first;
  return graph.add(
      {TermKind::mix, terms,
       PointFunction{mix_at_point, is_complex ? mix_on_line<2> : mix_on_line<1>,
                     std::shared_ptr<const void>(graph.mix_rows, shared), shared, is_complex}});
}

const MixRow& row_of(const Term& mix) {
  return *static_cast<const MixRow*>(mix.get<PointFunction>().identity);
}

}  // namespace spin::detail
