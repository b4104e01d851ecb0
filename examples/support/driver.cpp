#include "support/driver.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <optional>

#include "support/files.hpp"
#include "support/output.hpp"

namespace example {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

// The handler can run on any thread.
std::atomic<int> received_signal = 0;
static_assert(std::atomic<int>::is_always_lock_free);

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = [](int signal) { received_signal = signal; };
  action.sa_flags = SA_RESTART;
  sigemptyset(&action.sa_mask);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

void check_checkpoint_path(const Program& program) {
  const std::string& path = program.settings.checkpoint;
  const auto refuse = [&](const std::string& reason) {
    throw std::invalid_argument("'" + path + "' " + reason + "; give another --checkpoint");
  };
  require_writable_folder(fs::absolute(path).parent_path(), "--checkpoint");
  if (fs::exists(path) && !fs::is_regular_file(path)) refuse("is not an ordinary file");
  for (const std::string& other :
       {program.settings.start, program.file(".nc"), program.file(".gif")}) {
    if (is_same_file(path, other)) refuse("has another use in this run");
  }
}

// Acts between steps, and so adds no output time that would shorten an adaptive step.
class Checkpoints {
 public:
  Checkpoints(const Program& program, const AnySolver& solver)
      : settings_(program.settings), world_(program.world), solver_(solver) {}

  /// Returns whether to go on.
  bool after_step() {
    const std::chrono::duration<double> age = Clock::now() - saved_at_;
    const bool is_due = settings_.keeps_checkpoint && age.count() >= settings_.checkpoint_interval;
    // Each process has its own clock and signals. One message settles both, as any signal is > 1.
    const int request = world_.largest(std::max(received_signal.load(), is_due ? 1 : 0));
    if (request > 0) save();
    if (request > 1) signal_ = request;
    return signal_ == 0;
  }

  void save() {
    solver_.save_checkpoint(settings_.checkpoint);
    saved_at_ = Clock::now();
  }

  [[nodiscard]] int signal() const { return signal_; }

 private:
  const Settings& settings_;
  const World& world_;
  const AnySolver& solver_;
  Clock::time_point saved_at_ = Clock::now();
  int signal_ = 0;
};

}  // namespace

Driver::Driver(const Program& program) : program_(program) {
  catch_signals();
  bool found = false;
  program.world.on_first([&] {
    check_checkpoint_path(program);
    found = fs::exists(program.settings.checkpoint);
  });
  resumes_ = program.world.largest(found && program.settings.resume ? 1 : 0) == 1;
}

// A later --resume must not join an earlier run's state to this run's files. Nor should a
// forgotten --resume lose that state.
void Driver::set_old_checkpoint_aside() const {
  const std::string& path = program_.settings.checkpoint;
  program_.world.on_first([&] {
    if (!fs::exists(path)) return;
    fs::rename(path, path + ".old");
    program_.say("Starting afresh without --resume; the earlier checkpoint is now ", path, ".old");
  });
}

void Driver::begin(AnySolver& solver, const std::string& split) const {
  const Settings& settings = program_.settings;
  const spin::Options& options = settings.options;
  if (resumes_) solver.load_checkpoint(settings.checkpoint);

  const bool adapts = options.tolerance > 0;
  program_.say(program_.setup.title, ": n = ", settings.n, ", ", to_string(solver.report().scheme),
               adapts ? ", tolerance = " : ", dt = ", adapts ? options.tolerance : options.dt,
               ", to t = ", options.t_end);
  program_.say(split.substr(0, split.find_last_not_of('\n') + 1));
  if (resumes_) {
    program_.say("Resuming from ", settings.checkpoint, " at t = ", solver.time());
  } else if (settings.resume) {
    program_.say("There is no checkpoint at ", settings.checkpoint, " yet; starting afresh");
  } else {
    set_old_checkpoint_aside();
  }
}

int Driver::run(AnySolver& solver, const std::string& split) const {
  const Settings& settings = program_.settings;
  const double t_end = settings.options.t_end;

  Pictures pictures(program_, resumes_);
  std::optional<spin::NetcdfWriter> netcdf;
  if (settings.netcdf) {
    program_.world.on_each(
        [&] { netcdf.emplace(program_.file(".nc"), spin::NetcdfOptions{.append = resumes_}); });
  }
  begin(solver, split);

  std::optional<double> last_frame;
  const auto frame = [&](double t) {
    if (netcdf) solver.write_frame(*netcdf);
    if (settings.movie) pictures.add_to_movie(t, solver.shown(program_.setup));
    last_frame = t;
  };
  Checkpoints checkpoints(program_, solver);
  const bool finished = solver.advance_to(
      t_end, {.picture_times = picture_times(program_.setup, t_end),
              .picture = [&](double t) { pictures.draw(t, solver.shown(program_.setup)); },
              .frame_interval = settings.netcdf || settings.movie ? settings.frame_interval : 0,
              .frame = frame,
              .after_step = [&](double) { return checkpoints.after_step(); },
              .netcdf = netcdf ? &*netcdf : nullptr});
  if (finished && last_frame != solver.time()) frame(solver.time());
  if (finished && settings.keeps_checkpoint) checkpoints.save();

  pictures.list();
  if (netcdf) program_.say("NetCDF: ", program_.file(".nc"));
  if (!finished || settings.keeps_checkpoint) program_.say("Checkpoint: ", settings.checkpoint);
  program_.say(to_string(solver.report()));
  if (finished) return 0;
  program_.say("Stopped by ", checkpoints.signal() == SIGINT ? "SIGINT" : "SIGTERM",
               " at t = ", solver.time(), ". To continue, repeat the command with --resume.");
  return 128 + checkpoints.signal();
}

}  // namespace example
