#include "spectral/ranks.hpp"

#include <array>
#include <utility>

#include "support/message.hpp"

namespace spin::detail {
namespace {

std::string message_of(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const std::exception& caught) {
    return caught.what();
  } catch (...) {
    return "an exception of unknown type";
  }
}

}  // namespace

double Ranks::max(double value) const {
  reduce({&value, 1}, Reduce::max);
  return value;
}

double Ranks::settle(double result, const std::exception_ptr& error) const {
  const std::size_t depth = std::exchange(depth_, 0);  // these calls need no check-in
  // The second entry is how far the first rank that failed is from the end.
  std::array outcome{result, error ? static_cast<double>(size() - rank()) : 0};
  reduce(outcome, Reduce::max);
  const std::size_t culprit = size() - static_cast<std::size_t>(outcome[1]);
  std::string message = error ? message_of(error) : "";
  if (culprit < size()) broadcast(message, culprit);
  depth_ = depth;
  if (culprit == size()) return outcome[0];

  ++failures_;
  if (error) std::rethrow_exception(error);
  fail(message.starts_with("spin: ") ? message.substr(6) : message, " (on rank ", culprit, ")");
}

void Ranks::check_in() const {
  if (depth_ > 0) settle(0, nullptr);
}

double Ranks::agree_on_max(FunctionRef<double()> work) const {
  if (size() == 1) return work();
  const std::size_t failures = failures_;
  double result = 0;
  std::exception_ptr error;
  ++depth_;
  try {
    result = work();
  } catch (...) {
    error = std::current_exception();
  }
  --depth_;
  if (error && failures_ != failures) std::rethrow_exception(error);  // every rank has one
  return settle(result, error);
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
