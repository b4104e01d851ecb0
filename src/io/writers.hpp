// What the writers of frames have in common.
#pragma once

#include <cmath>
#include <limits>
#include <spin/field/state.hpp>
#include <spin/solver/run_info.hpp>

#include "support/message.hpp"

namespace spin::detail {

inline void require_finite_time(double t) {
  if (!std::isfinite(t)) fail("a frame was given the time ", t, "; give a finite one");
}

/// Two ways of computing a time, such as 3 * 0.1 and 0.3, give the same frame.
inline bool is_same_time(double a, double b) {
  return std::abs(a - b) <= 4 * std::numeric_limits<double>::epsilon() * std::abs(a);
}

/// `owner` is what has the option `unknown`.
inline void require_unknown(const char* owner, int unknown, std::size_t count) {
  if (unknown >= 0 && static_cast<std::size_t>(unknown) < count) return;
  fail("the ", owner, "'s unknown = ", unknown, " is out of range for a state of ", count,
       count == 1 ? " field" : " fields", "; count the unknowns from 0");
}

/// Those of the run, or else u, v, w, u3, u4 and so on. `label` is the file's.
inline std::vector<std::string> names_for(const RunInfo& run, const AnyState& state,
                                          const std::string& label) {
  std::vector<std::string> names = run.unknowns;
  for (std::size_t i = 0; run.unknowns.empty() && i < state.kinds.size(); ++i)
    names.push_back(i < 3 ? std::string(1, "uvw"[i]) : text("u", i));
  if (names.size() == state.kinds.size()) return names;
  fail("the frame for ", label, " has ", state.kinds.size(), " fields, but the unknowns are ",
       joined(names), "; give one field for each");
}

}  // namespace spin::detail
