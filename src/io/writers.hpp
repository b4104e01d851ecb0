// What the writers of frames have in common.
#pragma once

#include <cmath>
#include <limits>
#include <spin/field/state.hpp>
#include <spin/solver/run_info.hpp>

#include "dsl/supply.hpp"
#include "field/values.hpp"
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

/// "no layers", "1 layer", "2 layers"
inline std::string layer_count_text(LayerCount count) {
  return count ? layers_text(*count) : "no layers";
}

/// The place, from 0, of the layer that an option chooses. `chooser` names that option and its
/// value. An unknown without layers counts as one.
inline std::size_t chosen_layer(const std::string& chooser, int layer, const std::string& unknown,
                                LayerCount layers) {
  const auto count = static_cast<long long>(layers.value_or(1));
  if (layer >= -count && layer < count)
    return static_cast<std::size_t>(layer < 0 ? layer + count : layer);
  fail(chooser, " is out of range, since ", unknown, " has ", layer_count_text(layers), "; ",
       count == 1 ? "leave it at 0"
                  : text("choose from 0 to ", count - 1, ", or count back from -1"));
}

/// The unknown that is drawn in place of this one: a number gives way to the first field, if there
/// is one.
inline std::size_t drawn_unknown(std::span<const StateKind> kinds, std::size_t unknown) {
  for (std::size_t i = 0; i < kinds.size() && kinds[unknown] == StateKind::global; ++i) unknown = i;
  return unknown;
}

/// Fails if a list of layers is empty, or is on several grids. `owner` is what the state is for.
inline void require_sound_layers(const AnyState& state, std::span<const std::string> names,
                                 const std::string& owner) {
  for (std::size_t i = 0; i < state.kinds.size(); ++i) {
    if (state.layers[i] == 0U)
      fail(names[i], " has an empty list of layers in ", owner, "; give it at least one");
    for (std::size_t k = 1; k < state.layers[i].value_or(1); ++k) {
      const Grid &first = (*state.first_of(i))->grid, &own = (*state.first_of(i, k))->grid;
      if (own.n() == first.n() && own.m() == first.m()) continue;
      fail("layer ", k, " of ", names[i], " is on ", grid_text(own), " in ", owner,
           ", but layer 0 is on ", grid_text(first), "; resample them to one grid");
    }
  }
}

/// Those of the run, or else u, v, w, u3, u4 and so on. `label` is the file's. Fails unless the
/// state can be a frame.
inline std::vector<std::string> names_for(const RunInfo& run, const AnyState& state,
                                          const std::string& label) {
  std::vector<std::string> names = run.unknowns;
  for (std::size_t i = 0; run.unknowns.empty() && i < state.kinds.size(); ++i)
    names.push_back(i < 3 ? std::string(1, "uvw"[i]) : text("u", i));
  if (names.size() != state.kinds.size()) {
    fail("the frame for ", label, " has ", state.kinds.size(), " fields, but the unknowns are ",
         joined(names), "; give one field for each");
  }
  require_sound_layers(state, names, "the frame for " + label);
  return names;
}

}  // namespace spin::detail
