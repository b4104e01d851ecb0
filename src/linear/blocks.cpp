#include "linear/blocks.hpp"

#include <algorithm>

#include "linear/coupling.hpp"

namespace spin::detail {
namespace {

using std::size_t;

Dependencies dependencies(const LinearOperator& linear, Coupling coupling) {
  const auto count = static_cast<Index>(linear.size);
  Dependencies direct = Dependencies::Constant(count, count, false);
  for (const LinearTerm& term : linear.terms) {
    const auto i = static_cast<Index>(term.row), j = static_cast<Index>(term.column);
    direct(i, j) = true;
    if (coupling == Coupling::any) direct(j, i) = true;
  }
  return direct;
}

// The term's row and column are the block's.
void add_to_block(Block& block, const LinearTerm& term) {
  if (term.g != nullptr) return block.others.push_back(term);
  while (block.coefficients.size() <= term.power)
    block.coefficients.emplace_back(Matrix::Zero(block.size(), block.size()));
  block.coefficients[term.power](static_cast<Index>(term.row), static_cast<Index>(term.column)) =
      term.value;
}

}  // namespace

Matrix Block::at(double s) const {
  Matrix sum = coefficients.back();
  for (size_t d = coefficients.size() - 1; d-- > 0;) sum = sum * s + coefficients[d];
  for (const LinearTerm& term : others)
    sum(static_cast<Index>(term.row), static_cast<Index>(term.column)) += term.at(-s);
  return sum;
}

std::vector<Block> blocks_of(const LinearOperator& linear, Coupling coupling) {
  std::vector<Block> blocks;
  std::vector<size_t> owners(linear.size), places(linear.size);
  for (const CoupledGroup& group : coupled_groups(dependencies(linear, coupling))) {
    for (size_t i = 0; i < group.members.size(); ++i) {
      owners[group.members[i]] = blocks.size();
      places[group.members[i]] = i;
    }
    Block& block = blocks.emplace_back(Block{group.members, {}});
    block.coefficients.emplace_back(Matrix::Zero(block.size(), block.size()));
  }
  for (const LinearTerm& term : linear.terms) {
    if (owners[term.row] == owners[term.column])
      add_to_block(blocks[owners[term.row]], {places[term.row], places[term.column], term.power,
                                              term.value, term.factors, term.g});
  }
  return blocks;
}

}  // namespace spin::detail
