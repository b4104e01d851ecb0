#include "spectral/ranks.hpp"

#include <array>
#include <exception>

#include "support/message.hpp"

namespace spin::detail {

double Ranks::max(double value) const {
  reduce({&value, 1}, Reduce::max);
  return value;
}

double Ranks::agree_on_max(FunctionRef<double()> work) const {
  if (size() == 1) return work();
  std::array<double, 2> outcome{};  // the result; how far from the last rank the first failure is
  std::exception_ptr error;
  std::string message = "an exception of unknown type";
  try {
    outcome[0] = work();
  } catch (const std::exception& caught) {
    error = std::current_exception();
    message = caught.what();
  } catch (...) {
    error = std::current_exception();
  }
  if (error) outcome[1] = static_cast<double>(size() - rank());
  reduce(outcome, Reduce::max);
  if (outcome[1] == 0) return outcome[0];

  const std::size_t culprit = size() - static_cast<std::size_t>(outcome[1]);
  broadcast(message, culprit);
  if (error) std::rethrow_exception(error);
  fail(message.starts_with("spin: ") ? message.substr(6) : message, " (on rank ", culprit, ")");
}

void Ranks::agree(FunctionRef<void()> work) const {
  static_cast<void>(agree_on_max([&] {
    work();
    return 0.0;
  }));
}

void Ranks::on_first(FunctionRef<void()> work) const {
  agree([&] {
    if (rank() == 0) work();
  });
}

std::shared_ptr<const Ranks> single_rank() {
  static const auto single = std::make_shared<const Ranks>();
  return single;
}

}  // namespace spin::detail
