#include <algorithm>
#include <spin/solver/run_info.hpp>

#include "support/message.hpp"

namespace spin {

Parameter::Parameter(std::string name, std::string value)
    : name_(std::move(name)), value_(std::move(value)) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto can_follow = [&](char c) {
    return is_letter(c) || (c >= '0' && c <= '9') || c == '_';
  };
  if (name_.size() <= 100 && is_letter(name_[0]) &&
      std::all_of(name_.begin(), name_.end(), can_follow))
    return;
  detail::fail("\"", name_.c_str(),
               "\" cannot name a parameter; use up to 100 letters from A to Z, ",
               "digits and underscores, starting with a letter");
}

Parameter::Parameter(std::string name, double value)
    : Parameter(std::move(name), detail::exact(value)) {}

std::string to_string(const Parameter& parameter) {
  return parameter.name() + " = " + parameter.value();
}

}  // namespace spin
