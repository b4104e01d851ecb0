// One index along each dimension that is not horizontal, and holds no layers.
#include "io/netcdf/output_header.hpp"
#include "io/netcdf/source.hpp"

namespace spin::detail::netcdf {
namespace {

const Variable* axis_of(const Subject& subject, const Dimension& dimension) {
  const auto found = std::ranges::find_if(
      subject.variables, [&](const Variable& variable) { return variable.labels(dimension); });
  return found != subject.variables.end() ? &*found : nullptr;
}

std::string sizes_of(const Subject& subject) {
  std::vector<std::string> sizes;
  for (const Dimension& dimension : subject.variable.dimensions)
    sizes.push_back(text(dimension.name, " (", dimension.length, ")"));
  return listed(sizes);
}

size_t checked_index(const Subject& subject, long long index, size_t length,
                     const std::string& kind) {
  const auto count = static_cast<long long>(length);
  if (index < -count || index >= count)
    fail(subject.what(), " has no ", kind, " ", index, "; choose from 0 to ", count - 1,
         ", or count back from -1");
  return static_cast<size_t>(index < 0 ? index + count : index);
}

struct Selection {
  Slab slab;
  std::vector<size_t> open;  // the dimensions that have several indices, and none chosen
};

Selection select_by_name(const Subject& subject, const std::vector<size_t>& horizontal,
                         const LoadOptions& options) {
  const auto& shape = subject.variable.dimensions;
  Slab slab{std::vector<size_t>(shape.size(), 0), std::vector<size_t>(shape.size(), 1)};
  std::vector<size_t> open;
  for (size_t i = 0; i < shape.size(); ++i) {
    if (std::ranges::count(horizontal, i) > 0) {
      slab.count[i] = shape[i].length;
    } else {
      open.push_back(i);
    }
  }
  for (const auto& choice : options.select) {
    const auto place =
        std::ranges::find_if(open, [&](size_t i) { return shape[i].name == choice.first; });
    if (std::ranges::count(options.select, choice.first,
                           &std::pair<std::string, long long>::first) > 1)
      fail(in_quotes(choice.first), " is selected twice for ", subject.what(),
           "; give it one index");
    if (place == open.end()) {
      fail(subject.what(), " has no further dimension ", in_quotes(choice.first),
           " to select from; its dimensions are ", sizes_of(subject),
           ", so name any but the horizontal two");
    }
    slab.start[*place] = checked_index(subject, choice.second, shape[*place].length, choice.first);
    open.erase(place);
  }
  std::erase_if(open, [&](size_t i) { return shape[i].length == 1; });
  return {slab, open};
}

Selection select_with_time(const Subject& subject, const std::vector<size_t>& horizontal,
                           const LoadOptions& options, NetcdfFrame frame) {
  const auto& shape = subject.variable.dimensions;
  for (const Dimension& dimension : shape) {
    if (dimension.length > 0) continue;
    fail(subject.what(), " has no frames: its dimension ", in_quotes(dimension.name),
         " is empty; give a file with data in it");
  }
  Selection selection = select_by_name(subject, horizontal, options);
  std::vector<size_t>& open = selection.open;

  // To ask for a frame is to say that a lone record dimension holds frames.
  const auto holds_frames = [&](size_t i) {
    return is_time(subject, shape[i]) ||
           (frame.index != -1 && open.size() == 1 && shape[i].is_unlimited);
  };
  if (std::ranges::count_if(open, holds_frames) == 1) {
    const auto time = std::ranges::find_if(open, holds_frames);
    selection.slab.start[*time] = checked_index(subject, frame.index, shape[*time].length, "frame");
    open.erase(time);
  } else if (open.empty()) {
    checked_index(subject, frame.index, 1, "frame");
  }
  return selection;
}

// How to add a choice along each of these dimensions.
std::string example_choice(const Subject& subject, const LoadOptions& options,
                           std::span<const size_t> open) {
  std::vector<std::string> choices;
  const auto choose = [&](const std::string& name, auto index) {
    choices.push_back(
        code_or_flags(text("{", in_quotes(name), ", ", index, "}"), text(name, "=", index)));
  };
  for (const auto& [name, index] : options.select) choose(name, index);
  for (const size_t i : open) choose(subject.variable.dimensions[i].name, 0);
  return code_or_flags(text(".select = {", listed(choices), "}"),
                       "--select " + joined(choices, ","));
}

}  // namespace

// It must say so. To be unlimited is no sign of it.
bool is_time(const Subject& subject, const Dimension& dimension) {
  if (const Variable* axis = axis_of(subject, dimension)) {
    const auto attribute = [&](const char* key) { return keyword(subject.dataset, *axis, key); };
    if (attribute("axis") == "t" || attribute("standard_name") == "time") return true;
    if (attribute("units").find(" since ") != std::string::npos) return true;
    if (attribute("axis") == "z" || !attribute("positive").empty()) return false;
  }
  const std::string name = folded(dimension.name);
  return name == "t" || name.starts_with("time") || name.ends_with("_time");
}

Slab select_frame(const Subject& subject, const std::vector<size_t>& horizontal,
                  const LoadOptions& options, NetcdfFrame frame) {
  const auto [slab, open] = select_with_time(subject, horizontal, options, frame);
  if (open.empty()) return slab;
  fail(subject.what(), " holds several fields: its dimensions are ", sizes_of(subject),
       "; choose one by index, as in ", example_choice(subject, options, open),
       code_or_flags(
           ", or take all the layers with load_netcdf_layers or load_netcdf_vector_layers", ""));
}

LayerChoice select_layers(const Subject& subject, const std::vector<size_t>& horizontal,
                          const LoadOptions& options) {
  const auto& shape = subject.variable.dimensions;
  const auto [slab, open] = select_with_time(subject, horizontal, options, {});
  if (open.size() > 1) {
    fail(subject.what(), " has several dimensions that could hold its layers: all of them are ",
         sizes_of(subject), "; choose along the others by index, as in ",
         example_choice(subject, options, std::span(open).first(open.size() - 1)));
  }
  LayerChoice layers{subject.what(), options, "", 1};
  layers.options.select.clear();
  for (size_t i = 0; i < shape.size(); ++i) {
    if (std::ranges::count(open, i) > 0) {
      layers.dimension = shape[i].name;
      layers.count = shape[i].length;
    } else if (std::ranges::count(horizontal, i) == 0) {
      layers.options.select.emplace_back(shape[i].name, slab.start[i]);
    }
  }
  return layers;
}

// A number is the same at every level, say, so it passes over a choice along a dimension that it
// lacks. But a choice of time stands if it has a time of its own, and is then an error.
LoadOptions options_for_number(const Subject& subject, LoadOptions options) {
  const auto& shape = subject.variable.dimensions;
  const auto counts_time = [&](const Dimension& d) { return d.length > 1 && is_time(subject, d); };
  std::erase_if(options.select, [&](const auto& choice) {
    const auto is_chosen_time = [&](const Variable& other) {
      const auto chosen = std::ranges::find(other.dimensions, choice.first, &Dimension::name);
      return chosen != other.dimensions.end() && counts_time(*chosen);
    };
    return std::ranges::count(shape, choice.first, &Dimension::name) == 0 &&
           !(std::ranges::any_of(shape, counts_time) &&
             std::ranges::any_of(subject.variables, is_chosen_time));
  });
  return options;
}

Slab select_series(const Subject& subject, const LoadOptions& options) {
  const auto& shape = subject.variable.dimensions;
  auto [slab, open] = select_by_name(subject, {}, options);
  // In a file of one frame, spin's layers must not pass for frames.
  const bool is_along_layers = open.size() == 1 && shape.size() > 1 && is_output(subject.dataset) &&
                               shape[open[0]].name.starts_with("layer");
  if (open.size() > 1 || is_along_layers) {
    std::erase_if(open, [&](size_t i) { return is_time(subject, shape[i]); });
    fail(subject.dataset.label(), " has no series ", in_quotes(subject.variable.name),
         ": that has several dimensions, ", sizes_of(subject),
         "; choose along all but one by index, as in ", example_choice(subject, options, open));
  }
  for (const size_t i : open) slab.count[i] = shape[i].length;
  return slab;
}

}  // namespace spin::detail::netcdf
