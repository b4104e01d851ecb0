// save_netcdf and NetcdfWriter: what all ranks do together. The file itself is rank 0's.
#include <algorithm>
#include <cmath>
#include <mutex>
#include <spin/io/netcdf.hpp>

#include "field/values.hpp"
#include "io/netcdf/frames.hpp"
#include "io/writers.hpp"

namespace spin {
namespace {

using namespace detail;
using namespace detail::netcdf;

// One layer of the variable `first`, and of the next one if it is complex.
void write_layer(std::optional<Frames>& frames, const Ranks& ranks, size_t first, size_t layer,
                 const Values& values) {
  const size_t parts = values.parts, rows = values.is_number ? 1 : values.layout().rows;
  const auto write_row = [&](size_t p, std::span<const double> row) {
    for (size_t part = 0; part < parts; ++part)
      frames->write_row(first + part, layer * rows + p, row, part, parts);
  };
  values.is_number ? ranks.on_first([&] { write_row(0, values.data.span().first(parts)); })
                   : stream_rows(values, write_row);
}

// Rank 0 opens `frames` for the first frame, and keeps it open only if that succeeds.
void write_frame(std::optional<Frames>& frames, const std::string& path, bool append,
                 const Contents& contents, double t, const AnyState& state) {
  const Ranks& ranks = ranks_of(contents.grid);
  const bool was_open = frames.has_value();
  try {
    ranks.on_first([&] {
      if (!frames) frames.emplace(path, contents, append);
      frames->start(t);
    });
    size_t variable = 0;
    for (size_t i = 0; i < state.kinds.size(); ++i) {
      for (size_t place = 0; place < places_of(state.kinds[i]); ++place) {
        for (size_t layer = 0; layer < state.layers[i].value_or(1); ++layer)
          write_layer(frames, ranks, variable, layer, *state.first_of(i, layer)[place]);
        variable += (*state.first_of(i))->parts;
      }
    }
    ranks.on_first([&] { frames->finish(); });
  } catch (...) {
    if (!was_open) frames.reset();
    throw;
  }
}

}  // namespace

void detail::save_state(const std::string& path, const AnyState& state,
                        const NetcdfVariable& variable) {
  const std::vector names{variable.name};
  require_sound_layers(state, names, "the frame for " + in_quotes(path));
  std::optional<Frames> frames;
  write_frame(frames, path, false,
              {grid_of_state(state.values), variables_of(names, state), {}, {variable}}, 0, state);
}

class NetcdfWriter::Shared {
 public:
  Shared(std::string path, NetcdfOptions options)
      : path_(std::move(path)), options_(std::move(options)) {
    require_writable(path_);
  }

  void begin(const RunInfo& run) {
    const std::lock_guard lock(mutex_);
    require_free_names(run.unknowns);
    if (!run.unknowns.empty()) require_labels_among(run.unknowns);
    if (contents_) {
      if (!run_.equation.empty() && run.equation != run_.equation) {
        fail(in_quotes(path_), " holds a run of ", in_quotes(run_.equation), ", not of ",
             in_quotes(run.equation), "; give each run its own NetcdfWriter");
      }
    } else if (run.is_first_rank) {
      try_path(run);
    }
    run_ = run;
  }

  void write(double t, const AnyState& state) {
    const std::lock_guard lock(mutex_);
    require_finite_time(t);
    const Contents contents = contents_of(state);
    write_frame(frames_, path_, options_.append, contents, t, state);
    contents_ = contents;
  }

 private:
  void require_labels_among(const std::vector<std::string>& unknowns) const {
    for (const NetcdfVariable& label : options_.variables) {
      if (std::count(unknowns.begin(), unknowns.end(), label.name) > 0) continue;
      fail("the options for ", in_quotes(path_), " describe ", in_quotes(label.name),
           ", which is no unknown; name one of ", listed(unknowns));
    }
  }

  // The first frame may be hours away, so what can fail now should.
  void try_path(const RunInfo& run) const {
    if (options_.append && has_contents(path_)) {
      require_same_run(Dataset(File(path_, File::Access::update)), run);
    } else {
      const Replacement trial(require_writable(path_), Replacement::Kind::durable);
    }
  }

  [[nodiscard]] Contents contents_of(const AnyState& state) const {
    const std::vector<std::string> unknowns = names_for(run_, state, in_quotes(path_));
    require_labels_among(unknowns);
    const Grid& grid = grid_of_state(state.values);
    for (const SharedValues& values : state.values) {
      if (values->parts != state.values[0]->parts)
        fail("the frame for ", in_quotes(path_),
             " has both real and complex fields; give each kind a file of its own");
    }
    Contents contents{grid, variables_of(unknowns, state), run_, options_.variables};
    if (contents_) require_as_before(*contents_, contents);
    return contents;
  }

  void require_as_before(const Contents& before, const Contents& now) const {
    if (before.grid == now.grid && before.variables == now.variables) return;
    for (const OutputVariable& old : before.variables) {
      const auto same = std::ranges::find(now.variables, old.name, &OutputVariable::name);
      if (same == now.variables.end() || same->layers == old.layers) continue;
      fail(old.unknown, " has ", layer_count_text(old.layers), " in ", in_quotes(path_), ", but ",
           layer_count_text(same->layers), " in this frame; give it a NetcdfWriter of its own");
    }
    fail(in_quotes(path_), " holds ", listed(before.names()), " on ", grid_text(before.grid),
         ", but this frame has ", listed(now.names()), " on ", grid_text(now.grid),
         "; give it a NetcdfWriter of its own");
  }

  std::mutex mutex_;
  std::string path_;
  NetcdfOptions options_;
  RunInfo run_;
  std::optional<Contents> contents_;  // once there is a frame
  std::optional<Frames> frames_;      // on rank 0
};

NetcdfWriter::NetcdfWriter(const std::string& path, NetcdfOptions options)
    : shared_(std::make_shared<Shared>(path, std::move(options))) {}

void NetcdfWriter::begin(const RunInfo& run) const { shared_->begin(run); }

void NetcdfWriter::operator()(double t, const AnyState& state) const { shared_->write(t, state); }

}  // namespace spin
