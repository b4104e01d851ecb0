#pragma once

#include "support/message.hpp"

namespace spin::detail {

[[noreturn]] inline void unavailable(const char* what) {
  fail(what, " needs the file libraries, and spin was built without them; install ",
       "libpng, giflib and netCDF-C, and rebuild spin with -DSPIN_WITH_FILES=ON");
}

}  // namespace spin::detail
