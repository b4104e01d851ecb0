#include <spin/support/version.hpp>

namespace spin {

const char* version() { return SPIN_VERSION; }

}  // namespace spin
