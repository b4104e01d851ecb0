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

// Ranks meet here from different depths when some have left a piece of work that others are still
// in. The deeper ones then throw, and the rest wait for them to come out.
double Ranks::settle(double result, const std::exception_ptr& error, std::size_t level) const {
  for (;;) {
    const std::size_t depth = std::exchange(depth_, 0);  // these calls need no check-in
    const auto own_level = static_cast<double>(level);
    // The second entry is how far the first rank that failed is from the end.
    std::array outcome{result, error ? static_cast<double>(size() - rank()) : 0, own_level,
                       -own_level};
    reduce(outcome, Reduce::max);
    const std::size_t culprit = size() - static_cast<std::size_t>(outcome[1]);
    std::string message = error ? message_of(error) : "";
    if (culprit < size()) broadcast(message, culprit);
    depth_ = depth;

    const bool is_outermost = own_level == -outcome[3];
    if (is_outermost && own_level < outcome[2]) continue;
    if (error) std::rethrow_exception(error);
    if (culprit < size()) {
      if (message.starts_with("spin: ")) message.erase(0, 6);
      fail(message,
           message.find("(on rank ") == std::string::npos ? text(" (on rank ", culprit, ")") : "");
    }
    if (is_outermost) return outcome[0];
    fail("only some ranks made this call on a shared field; make it on all of them");
  }
}

void Ranks::check_in() const {
  if (depth_ > 0) settle(0, nullptr, 2 * depth_ - 1);
}

double Ranks::agree_on_max(FunctionRef<double()> work) const {
  if (size() == 1) return work();
  double result = 0;
  std::exception_ptr error;
  ++depth_;
  try {
    result = work();
  } catch (...) {
    error = std::current_exception();
  }
  return settle(result, error, 2 * --depth_);
}

void Ranks::require_same(const std::string& words, std::string_view what) const {
  if (size() == 1) return;
  std::string first = words;
  broadcast(first, 0);
  agree([&] {
    if (words != first)
      fail("the ranks differ in their ", what, ": rank 0 has\n", first, "\nand another has\n",
           words, "\ngive them all the same");
  });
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
