#include "app/driver.hpp"

#include "app/checkpoints.hpp"
#include "app/output.hpp"
#include "app/start.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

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

// A resumed run does not need the file that it started from.
ErasedState first_state(const Program& program, const AppRun& model, const WrittenEquation& problem,
                        bool resumes) {
  if (resumes) return empty_state(problem, program.grid());
  if (!program.settings.start.empty()) return state_from_file(problem, program);
  ErasedState state = model.start(program.grid());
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

ErasedState drive(const Program& program, const AppRun& model) {
  const Settings& settings = program.settings;
  check_end_time(settings.options);
  // This comes early, as the first picture may be hours away.
  const size_t shown = shown_unknown(program.defaults, model.kinds);
  const Problem problem = model.problem();
  check_run(problem, program.grid(), settings.options);
  Checkpoints checkpoints(program);
  ErasedState start = first_state(program, model, *problem.written(), checkpoints.resumes());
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
  if (has_ended) return run.state();
  program.say(text("Stopped by ", checkpoints.signal() == SIGINT ? "SIGINT" : "SIGTERM",
                   " at t = ", run.time(), ". To continue, repeat the command with --resume."));
  throw Exit{128 + checkpoints.signal()};
}

}  // namespace spin::detail::app
