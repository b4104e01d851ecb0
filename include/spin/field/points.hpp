// Released programs may include the header by this name.
#pragma once

#include <spin/analysis/points.hpp>
