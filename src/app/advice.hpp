#pragma once

#include <string>

namespace spin::detail::app {

/// One of spin's messages, with a flag wherever it names an option in C++.
std::string in_flags(const std::string& message);

}  // namespace spin::detail::app
