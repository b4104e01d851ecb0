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

std::vector<std::string> with_components(const std::vector<std::string>& unknowns,
                                         std::span<const StateKind> kinds) {
  std::vector<std::string> names;
  for (size_t i = 0; i < unknowns.size(); ++i) {
    names.push_back(kinds[i] == StateKind::vector ? unknowns[i] + "_east" : unknowns[i]);
    if (kinds[i] == StateKind::vector) names.push_back(unknowns[i] + "_north");
  }
  return names;
}

// Rank 0 opens `frames` for the first frame, and keeps it open only if that succeeds.
void write_frame(std::optional<Frames>& frames, const std::string& path, bool append,
                 const Contents& contents, double t, std::span<const Values* const> state) {
  const Ranks& ranks = ranks_of(contents.grid);
  const bool was_open = frames.has_value();
  try {
    ranks.on_first([&] {
      if (!frames) frames.emplace(path, contents, append);
      frames->start(t);
    });
    for (size_t i = 0; i < state.size(); ++i) {
      const size_t parts = state[i]->parts;
      const auto write_row = [&](size_t p, std::span<const double> row) {
        for (size_t part = 0; part < parts; ++part) {
          frames->write_row(i * parts + part, p, row, part, parts);
        }
      };
      state[i]->is_number
          ? ranks.on_first([&] { write_row(0, state[i]->data.span().first(parts)); })
          : stream_rows(*state[i], write_row);
    }
    ranks.on_first([&] { frames->finish(); });
  } catch (...) {
    if (!was_open) frames.reset();
    throw;
  }
}

}  // namespace

void detail::save_values(const std::string& path, const Values& values,
                         const NetcdfVariable& variable) {
  std::optional<Frames> frames;
  write_frame(frames, path, false,
              {values.grid, variable_names({variable.name}, values.parts), {}, {}, {variable}}, 0,
              std::array{&values});
}

void detail::save_vector(const std::string& path, const VectorField& field,
                         const NetcdfVariable& variable) {
  const ErasedState parts = erased(field);
  std::optional<Frames> frames;
  write_frame(frames, path, false,
              {field.grid(),
               variable_names(with_components({variable.name}, Shape<VectorField>::kinds), 1),
               {},
               {},
               {variable}},
              0, std::array{parts[0].get(), parts[1].get()});
}

class NetcdfWriter::Shared {
 public:
  Shared(std::string path, NetcdfOptions options)
      : path_(std::move(path)), options_(std::move(options)) {
    require_writable(path_);
  }

  void begin(const RunInfo& run) {
    const std::lock_guard lock(mutex_);
    variable_names(run.unknowns, 1);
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
    std::vector<const Values*> fields;
    for (const SharedValues& values : state.values) fields.push_back(values.get());
    write_frame(frames_, path_, options_.append, contents, t, fields);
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

  [[nodiscard]] Contents contents_of(const AnyState& frame) const {
    const auto& [state, kinds, layers] = frame;
    const std::vector<std::string> unknowns = names_for(run_, frame, in_quotes(path_));
    require_labels_among(unknowns);
    const Grid& grid = grid_of_state(state);
    std::vector<bool> is_series;
    for (const SharedValues& values : state) {
      is_series.insert(is_series.end(), values->parts, values->is_number);
      if (values->parts != state[0]->parts)
        fail("the frame for ", in_quotes(path_),
             " has both real and complex fields; give each kind a file of its own");
    }
    Contents contents{grid, variable_names(with_components(unknowns, kinds), state[0]->parts), run_,
                      is_series, options_.variables};
    if (!contents_ || (contents_->grid == grid && contents_->variables == contents.variables &&
                       contents_->is_series == is_series)) {
      return contents;
    }
    fail(in_quotes(path_), " holds ", listed(contents_->variables), " on ",
         grid_text(contents_->grid), ", but this frame has ", listed(contents.variables), " on ",
         grid_text(grid), "; give it a NetcdfWriter of its own");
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
