#include "app/driver.hpp"

#include "app/checkpoints.hpp"
#include "app/output.hpp"
#include "app/start.hpp"
#include "dsl/written.hpp"
#include "io/writers.hpp"

namespace spin::detail::app {
namespace {

// An observer that fetches the state for itself.
class Relay final : public Watcher {
 public:
  using Begin = std::function<void(const RunInfo&)>;

  Relay(const Schedule& schedule, FunctionRef<bool(double)> call, Begin begin = {})
      : Watcher(schedule), call_(call), begin_(std::move(begin)) {}

  void begin(const RunInfo& run) const override {
    if (begin_) begin_(run);
  }
  [[nodiscard]] bool fire(double t) const override { return call_(t); }
  [[nodiscard]] double trigger(double /*t*/) const override { return 0; }

 private:
  FunctionRef<bool(double)> call_;
  Begin begin_;
};

std::vector<std::string> unknowns_of(const WrittenEquation& problem) {
  std::vector<std::string> names;
  for (const Side& side : problem.sides) names.push_back(side.name);
  return names;
}

// `own` is the model's start, if that has been made. A resumed run does not need the file that it
// started from.
ErasedState first_state(const Program& program, const AppRun& model, const WrittenEquation& problem,
                        std::optional<AnyState> own, bool resumes) {
  if (resumes || !program.settings.start.empty()) own.reset();
  if (resumes) return empty_state(problem, program.grid());
  if (!program.settings.start.empty()) return state_from_file(problem, program);
  ErasedState state = own ? std::move(own->values) : model.start(program.grid()).values;
  for (const SharedValues& values : state) {
    if (!values->is_number && values->grid != program.grid())
      fail("the start is not on the program's grid; make it on app.grid(), or resample it to that");
  }
  return state;
}

void announce(const Program& program, const Run& run, const std::string& split) {
  const Options& options = program.settings.options;
  const bool adapts = options.tolerance > 0;
  program.say(text(program.defaults.title, ": n = ", program.settings.n, ", ",
                   to_string(run.scheme()), adapts ? ", tolerance = " : ", dt = ",
                   adapts ? options.tolerance : options.dt, ", to t = ", options.t_end));
  std::vector<std::string> parameters;
  for (const Parameter& parameter : options.parameters) parameters.push_back(to_string(parameter));
  if (!parameters.empty()) program.say("Parameters: " + joined(parameters));
  program.say(split.substr(0, split.find_last_not_of('\n') + 1));
}

// Returns false if a signal stopped it.
bool advance(const Program& program, const AppRun& model, Run& run, Checkpoints& checkpoints,
             Output& output) {
  const Settings& settings = program.settings;
  std::optional<double> last_frame;
  const auto frame = [&](double t) {
    checkpoints.set_old_one_aside();
    output.add_frame(last_frame.emplace(t), {run.state(), model.kinds, run.layers()});
    return true;
  };
  const auto picture = [&](double t) {
    checkpoints.set_old_one_aside();
    output.draw(t, {run.state(), model.kinds, run.layers()});
    return true;
  };
  const auto step = [&](double) { return checkpoints.after_step(run); };
  const Schedule steps{Schedule::Kind::each_step},
      frames = schedule_every(settings.frame_interval),
      pictures = schedule_at(picture_times(program.defaults, settings.options.t_end));
  const Relay on_picture(pictures, picture),
      on_frame(frames, frame, [&](const RunInfo& info) { output.begin(info); }),
      on_step(steps, step);
  const auto bar = progress();
  const auto on_progress = watch<Field<double>>(run, bar);
  std::vector<const Watcher*> watchers{&on_progress, &on_picture};
  if (output.has_frames()) watchers.push_back(&on_frame);
  watchers.push_back(&on_step);

  const bool has_reached = model.advance(run, settings.options.t_end, watchers);
  if (checkpoints.signal() != 0) return false;
  if (!has_reached) picture(run.time());
  if (output.has_frames() && last_frame != run.time()) frame(run.time());
  return checkpoints.at_end(run);
}

}  // namespace

AnyState drive(const Program& program, const AppRun& model) {
  const Settings& settings = program.settings;
  check_end_time(settings.options);
  // Only the model's own start tells how many layers there are.
  std::optional<AnyState> own;
  if (model.has_layers) own = model.start(program.grid());
  const LayerCounts layers = own ? own->layers : LayerCounts(model.kinds.size());
  const Problem problem = model.problem(layers);
  const std::vector<std::string> unknowns = unknowns_of(*problem.written());
  if (own) require_sound_layers(*own, unknowns, "the start");
  // This comes early, as the first picture may be hours away.
  const Shown shown = shown_of(program, model.kinds, layers, unknowns);
  check_run(problem, program.grid(), settings.options);
  Checkpoints checkpoints(program);
  ErasedState start =
      first_state(program, model, *problem.written(), std::move(own), checkpoints.resumes());
  Run run(problem, std::exchange(start, {}), settings.options);
  Output output(program, shown, "", checkpoints.resumes());
  if (checkpoints.resumes()) run.load_checkpoint(settings.checkpoint);

  if (run.time() > settings.options.t_end + 1e-9 * std::abs(run.time()))
    fail("the checkpoint is already at t = ", run.time(), "; give a later --t-end");
  announce(program, run, problem.describe());
  if (checkpoints.resumes()) {
    program.say(text("Resuming from ", settings.checkpoint, " at t = ", run.time()));
  } else if (settings.resume) {
    program.say(text("There is no checkpoint at ", settings.checkpoint, " yet; starting afresh"));
  }
  output.show_page();

  const bool has_ended = advance(program, model, run, checkpoints, output);
  output.list();
  if (!has_ended || settings.keeps_checkpoint) program.say("Checkpoint: " + settings.checkpoint);
  program.say(to_string(run.report()));
  if (has_ended) return {run.state(), model.kinds, run.layers()};
  program.say(text("Stopped by ", checkpoints.signal() == SIGINT ? "SIGINT" : "SIGTERM",
                   " at t = ", run.time(), ". To continue, repeat the command with --resume."));
  throw Exit{128 + checkpoints.signal()};
}

}  // namespace spin::detail::app
