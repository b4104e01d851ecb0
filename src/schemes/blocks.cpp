#include "schemes/blocks.hpp"

#include <algorithm>

namespace spin::detail {
namespace {

using std::size_t;

// reaches[i][j] says whether unknown i depends on j, directly or not.
std::vector<std::vector<bool>> dependencies(const Problem::Data& problem, Coupling coupling) {
  const size_t count = problem.unknowns;
  std::vector reaches(count, std::vector<bool>(count));
  for (size_t i = 0; i < count; ++i) reaches[i][i] = true;
  for (const LinearTerm& term : problem.linear) {
    reaches[term.row][term.column] = true;
    if (coupling == Coupling::any) reaches[term.column][term.row] = true;
  }
  for (size_t via = 0; via < count; ++via) {
    for (auto& from : reaches) {
      for (size_t j = 0; j < count; ++j) from[j] = from[j] || (from[via] && reaches[via][j]);
    }
  }
  return reaches;
}

Block block_of(const Problem::Data& problem, const std::vector<size_t>& unknowns) {
  Block block{unknowns, {}};
  const Matrix zero = Matrix::Zero(block.size(), block.size());
  block.coefficients.push_back(zero);
  const auto place = [&](size_t i) {
    return std::find(unknowns.begin(), unknowns.end(), i) - unknowns.begin();
  };
  for (const LinearTerm& term : problem.linear) {
    if (place(term.row) == block.size() || place(term.column) == block.size()) continue;
    block.coefficients.resize(std::max(block.coefficients.size(), term.power + 1), zero);
    block.coefficients[term.power](place(term.row), place(term.column)) = term.value;
  }
  return block;
}

}  // namespace

Matrix Block::at(double s) const {
  Matrix sum = coefficients.back();
  for (size_t d = coefficients.size() - 1; d-- > 0;) sum = sum * s + coefficients[d];
  return sum;
}

std::vector<Block> blocks_of(const Problem::Data& problem, Coupling coupling) {
  const auto reaches = dependencies(problem, coupling);
  std::vector<Block> blocks;
  for (size_t i = 0; i < problem.unknowns; ++i) {
    std::vector<size_t> group;
    for (size_t j = 0; j < problem.unknowns; ++j) {
      if (reaches[i][j] && reaches[j][i]) group.push_back(j);
    }
    if (group.front() == i) blocks.push_back(block_of(problem, group));
  }
  return blocks;
}

}  // namespace spin::detail
