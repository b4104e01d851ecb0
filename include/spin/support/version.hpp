#pragma once

namespace spin {

/// The version of the linked library, as "major.minor.patch".
[[nodiscard]] const char* version();

}  // namespace spin
