// HtmlWriter: what all ranks do together. The file itself is rank 0's.
#include <algorithm>
#include <mutex>
#include <spin/io/page.hpp>

#include "field/values.hpp"
#include "io/page/frame.hpp"
#include "io/page/json.hpp"
#include "io/page/limits.hpp"
#include "io/page/page_file.hpp"
#include "io/picture/colours.hpp"
#include "io/picture/view.hpp"
#include "io/writers.hpp"

namespace spin {
namespace detail {
namespace page {
namespace {

const HtmlOptions& checked(const HtmlOptions& options) {
  static_cast<void>(picture::Page(options.picture));
  if (!is_allowed_size(options.megabytes))
    fail("the page's megabytes = ", options.megabytes, " is out of range; use ", allowed_sizes());
  if (options.points < 16 || options.points > 4096)
    fail("the page's points = ", options.points, " is out of range; use 16 to 4096");
  if (options.part < Part::automatic || options.part > Part::curl)
    fail("there is no part number ", static_cast<int>(options.part),
         "; use Part::automatic, modulus or curl");
  return options;
}

// 256 colours, as red, green, blue, red, ...
std::string colours_json(Colours map) {
  std::vector<std::string> bytes;
  for (int i = 0; i < 256; ++i) {
    for (const int byte : to_pixel(picture::colour_at(map, i / 255.0))) bytes.push_back(text(byte));
  }
  return json_array(bytes);
}

std::string opening_json(const HtmlOptions& options, bool has_layers) {
  constexpr std::array projections{"globe", "mollweide", "map"};
  constexpr std::array colours{"", "sequential", "diverging", "cyclic"};
  constexpr std::array parts{"", "modulus", "curl"};
  const PictureOptions& picture = options.picture;
  const auto end = [](std::optional<double> value) { return value ? exact(*value) : "null"; };
  return json_object(
      {{"unknown", text(options.unknown)},
       {"part", json_string(parts.at(static_cast<size_t>(options.part)))},
       {"projection", json_string(projections.at(static_cast<size_t>(picture.projection)))},
       {"colours", json_string(colours.at(static_cast<size_t>(picture.colours)))},
       {"lambda", exact(picture.lambda)},
       {"theta", exact(picture.theta)},
       {"min", end(picture.min)},
       {"max", end(picture.max)},
       {"layer", has_layers ? text(options.layer) : ""}});
}

// What the frames of one page have in common.
std::string subject_json(const RunInfo& run, const AnyState& state,
                         const std::vector<std::string>& names) {
  const std::vector<std::string> kinds = kind_names(state);
  std::vector<std::string> unknowns, parameters;
  for (size_t i = 0; i < names.size(); ++i)
    unknowns.push_back(json_object({{"name", json_string(names[i])},
                                    {"kind", json_string(kinds[i])},
                                    {"layers", state.layers[i] ? text(*state.layers[i]) : ""}}));
  for (const Parameter& parameter : run.parameters)
    parameters.push_back(json_string(to_string(parameter)));
  return json_object({{"equation", json_string(run.equation)},
                      {"parameters", json_array(parameters)},
                      {"unknowns", json_array(unknowns)}});
}

}  // namespace
}  // namespace page

class PageWriter {
 public:
  PageWriter(const std::string& path, const HtmlOptions& options)
      : options_(page::checked(options)), destination_(require_writable(path)) {}

  void begin(const RunInfo& run) {
    const std::lock_guard lock(mutex_);
    require_unknown("page", options_.unknown, run.unknowns.size());
    // Which unknown is drawn depends on their kinds, which only a frame tells.
    const auto deepest = std::max_element(run.layers.begin(), run.layers.end());
    if (deepest != run.layers.end())
      check_layer(run.unknowns[static_cast<size_t>(deepest - run.layers.begin())], *deepest);
    run_ = run;
  }

  void add(double t, const AnyState& state) {
    const std::lock_guard lock(mutex_);
    require_finite_time(t);
    require_unknown("page", options_.unknown, state.kinds.size());
    const std::vector<std::string> names = names_for(run_, state, destination_.label);
    check_layers(state, names);
    const std::string subject = page::subject_json(run_, state, names);
    if (!subject_.empty() && subject != subject_)
      fail(destination_.label, " shows another equation, other unknowns or other parameters; ",
           "give each run its own HtmlWriter");
    const double limit = 1e6 * options_.megabytes;
    const Ranks& ranks = ranks_of(grid_of_state(state.values));
    std::string frame;
    ranks.agree(
        [&] { frame = page::frame_json(t, state, page::grid_for(state, options_.points, limit)); });
    ranks.on_first([&] {
      const bool has_layers =
          std::ranges::any_of(state.layers, [](LayerCount count) { return count.has_value(); });
      if (!file_)
        file_.emplace(destination_, subject, run_json(subject, has_layers), has_layers,
                      options_.append, limit);
      file_->add(t, frame);
    });
    subject_ = subject;
    layers_ = state.layers;
  }

 private:
  void check_layers(const AnyState& state, const std::vector<std::string>& names) const {
    for (size_t i = 0; layers_.size() == names.size() && i < names.size(); ++i) {
      if (state.layers[i] == layers_[i]) continue;
      fail(names[i], " has ", layer_count_text(layers_[i]), " in ", destination_.label, ", but ",
           layer_count_text(state.layers[i]), " in this frame; give each run its own HtmlWriter");
    }
    const size_t first = drawn_unknown(state.kinds, static_cast<size_t>(options_.unknown));
    check_layer(names[first], state.layers[first]);
  }

  void check_layer(const std::string& unknown, LayerCount layers) const {
    chosen_layer(text("the page's layer = ", options_.layer), options_.layer, unknown, layers);
  }

  [[nodiscard]] std::string run_json(const std::string& subject, bool has_layers) const {
    return page::json_object(
        {{"title", page::json_string(options_.picture.title)},
         {"subject", subject},
         {"opening", page::opening_json(options_, has_layers)},
         {"colours", page::json_object({{"sequential", page::colours_json(Colours::sequential)},
                                        {"diverging", page::colours_json(Colours::diverging)},
                                        {"cyclic", page::colours_json(Colours::cyclic)}})}});
  }

  HtmlOptions options_;
  Destination destination_;
  std::mutex mutex_;
  RunInfo run_;
  std::string subject_;                 // once there is a frame
  LayerCounts layers_;                  // likewise
  std::optional<page::PageFile> file_;  // on rank 0
};

}  // namespace detail

HtmlWriter::HtmlWriter(const std::string& path, const HtmlOptions& options)
    : writer_(std::make_shared<detail::PageWriter>(path, options)) {}

void HtmlWriter::begin(const RunInfo& run) const { writer_->begin(run); }

void HtmlWriter::operator()(double t, const detail::AnyState& state) const {
  writer_->add(t, state);
}

}  // namespace spin
