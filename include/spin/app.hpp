// What makes an equation into a program, with flags, pictures and restarts. Link with spin::app.
#pragma once

#include <spin/spin.hpp>
#include <spin/support/function_ref.hpp>
#include <sstream>

namespace spin {

/// What a program does unless its flags say otherwise.
struct AppDefaults {
  std::string name{};   ///< of its files; by default, that of the executable
  std::string title{};  ///< of its pictures; by default, the name
  long long n = 128;

  /// With no `t_end`, the program does not depend on time, and has no flags for runs.
  Options options{};

  std::vector<double> picture_times{};  ///< the end gets a picture too
  int unknown = 0;                      ///< the one in the pictures
  Part part = Part::automatic;          ///< of that unknown
  PictureOptions picture{};
  int layer = 0;  ///< of the unknown in the pictures; -1 is the last
};

namespace detail {
namespace app {
class Program;
}

/// What `App::solve` knows from its types.
struct AppRun {
  std::span<const StateKind> kinds;
  bool has_layers;
  FunctionRef<Problem(const LayerCounts&)> problem;
  FunctionRef<AnyState(const Grid&)> start;

  /// Adds the user's observers.
  FunctionRef<bool(Run&, double t, Watchers)> advance;
};

template <class State>
inline constexpr bool any_is_layered = is_layered<State>;
template <class Part, std::size_t K>
inline constexpr bool any_is_layered<std::array<Part, K>> = is_layered<Part>;
template <class... Parts>
inline constexpr bool any_is_layered<std::tuple<Parts...>> = (is_layered<Parts> || ...);

template <class Start>
struct AppStart : std::type_identity<Start> {};
template <std::invocable<const Grid&> Start>
struct AppStart<Start> : std::decay<std::invoke_result_t<const Start&, const Grid&>> {};

}  // namespace detail

/// What `run_app` gives to a model. The model declares its parameters before it asks for anything
/// else.
class App {
 public:
  explicit App(detail::app::Program& program) : program_(program) {}

  // Each of these adds the flag --<name>, and returns its value, which the output files record.

  [[nodiscard]] double parameter(const std::string& name, double usual, const std::string& help);
  [[nodiscard]] int integer(const std::string& name, int usual, const std::string& help);
  [[nodiscard]] std::uint64_t seed(std::uint64_t usual = 1);

  /// The first of the choices is the default.
  [[nodiscard]] std::string choice(const std::string& name, const std::vector<std::string>& choices,
                                   const std::string& help);
  /// Any text, such as the name of a variable.
  [[nodiscard]] std::string word(const std::string& name, const std::string& usual,
                                 const std::string& help);
  /// A file's path, which is empty unless it is given.
  [[nodiscard]] std::string path(const std::string& name, const std::string& help);

  /// As the flags have set them.
  [[nodiscard]] const Grid& grid();
  [[nodiscard]] const Options& options();

  /// Does the run that the flags ask for, and returns its last state. `start` is a state, or a
  /// function from a grid to one. If the state comes from a file, that is called only if it gives
  /// layers, to count them. A run that a signal stops does not return, but unwinds to `run_app`.
  template <class E, class Start, class Given = typename detail::AppStart<Start>::type>
  detail::StateOrRefusal<E, Given> solve(const E& equation, const Start& start,
                                         const detail::AnObserver auto&... observers) {
    if constexpr (detail::Solvable<E, Given>) {
      using State = detail::StateOf<E, Given>;
      const auto problem = [&](const detail::LayerCounts& layers) {
        return detail::problem_for<State>(equation, layers);
      };
      const auto own_start = [&]([[maybe_unused]] const Grid& on) {
        if constexpr (std::invocable<const Start&, const Grid&>) {
          return detail::any_state(start(on));
        } else {
          return detail::any_state(start);
        }
      };
      const auto advance = [&](detail::Run& run, double t, detail::Watchers ours) {
        // The user's come first, so that a frame or a checkpoint has what they changed.
        return run.advance_to(t, both({detail::watch<State>(run, observers).address()...}, ours));
      };
      const detail::AnyState last =
          drive({detail::Shape<State>::kinds, detail::any_is_layered<State>, problem, own_start,
                 advance});
      return detail::typed<State>(last.values, last.layers);
    } else {
      return {};
    }
  }

  /// The path that --start gave, or an empty one; and the real field in that file.
  [[nodiscard]] const std::string& start_file();
  [[nodiscard]] Field<double> start_field();

  /// For a result with no time: writes its picture, and the other files that the flags ask for.
  /// `ending` goes after the name of each.
  void save(const Field<double>& result, const std::string& ending = "");
  template <std::same_as<Field<double>> F>
  void save(const std::vector<F>& layers, const std::string& ending = "") {
    save_state(detail::any_state(layers), ending);
  }

  /// The path <out>/<name><ending>, for a file of the model's own.
  [[nodiscard]] std::string file(const std::string& ending);

  /// Prints a line, once for all ranks.
  template <class... Parts>
    requires requires(std::ostream& out, const Parts&... parts) { (out << ... << parts); }
  void say(const Parts&... parts) {
    std::ostringstream line;
    (line << ... << parts);
    print(line.str());
  }

 private:
  static std::vector<const detail::Watcher*> both(detail::Watchers first, detail::Watchers second);
  detail::AnyState drive(const detail::AppRun& run);
  void save_state(const detail::AnyState& result, const std::string& ending);
  void print(const std::string& line);

  detail::app::Program& program_;
};

/// The whole of `main`. It calls `model`, prints any error, and returns the exit status. If a
/// signal stopped the run, the process dies of it after `main` has returned. To run on all the
/// ranks of MPI, end the arguments with `spin::mpi::World()`.
int run_app(int argc, const char* const* argv, const std::function<void(App&)>& model,
            const AppDefaults& defaults, const detail::Processes& processes = {});

}  // namespace spin
