// The part of the driver that depends on the type of the state.
#pragma once

#include <spin/spin.hpp>

#include "support/driver.hpp"
#include "support/output.hpp"

namespace example {

/// Calls `visit(field, position)` for the fields of a state, whether it has one or several.
template <class State>
void for_fields(State& state, const auto& visit) {
  if constexpr (requires { state.grid(); }) {
    visit(state, std::size_t{0});
  } else {
    std::size_t position = 0;
    std::apply([&](auto&... fields) { (visit(fields, position++), ...); }, state);
  }
}

// Each takes its variables from `name` on.
template <spin::Scalar T>
void load(spin::Field<T>& field, const Program& program, const std::string*& name) {
  field =
      spin::load_netcdf<T>(program.settings.start, *name++, program.grid, program.settings.load);
}

inline void load(spin::VectorField& field, const Program& program, const std::string*& name) {
  field = spin::load_netcdf_vector(program.settings.start, name[0], name[1], program.grid,
                                   program.settings.load);
  name += 2;
}

template <spin::Scalar T>
void load(T& number, const Program& program, const std::string*& name) {
  const std::vector<T> series = spin::load_netcdf_series<T>(program.settings.start, *name++);
  if (series.empty()) throw std::invalid_argument("--start: the file has no frames");
  number = series.back();
}

/// The state from --start, or else the example's `own`. Before a checkpoint is loaded it is zero,
/// so that resuming does not need the file that the run started from.
template <class State>
State initial_state(const Program& program, bool resumes, const auto& own) {
  if (!resumes && program.settings.start.empty()) return own(program.grid);
  State state{};
  std::vector<std::string> names;
  for_fields(state, [&]<class Field>(Field& field, std::size_t position) {
    constexpr bool is_vector = std::same_as<Field, spin::VectorField>;
    const std::string name = program.setup.unknowns[position];
    names.push_back(is_vector ? name + "_east" : name);
    if (is_vector) names.push_back(name + "_north");
    if constexpr (!spin::Scalar<Field>) field = Field(program.grid);
  });
  if (resumes) return state;
  names = program.variables(names);
  const std::string* next = names.data();
  for_fields(state, [&](auto& field, std::size_t) { load(field, program, next); });
  return state;
}

template <class State>
class TypedSolver final : public AnySolver {
 public:
  TypedSolver(const auto& equation, const State& start, const spin::Options& options)
      : solver_(equation, start, options) {}

  bool advance_to(double t, const Observers& observers) override {
    const auto steps = spin::each_step(observers.after_step);
    const auto pictures = spin::at_times(observers.picture_times, Relay{&observers.picture});
    if (observers.frame_interval == 0)
      return solver_.advance_to(t, spin::progress(), steps, pictures);
    const auto frames =
        spin::every(observers.frame_interval, Relay{&observers.frame, observers.netcdf});
    return solver_.advance_to(t, spin::progress(), steps, pictures, frames);
  }

  [[nodiscard]] State state() const { return solver_.state(); }
  [[nodiscard]] double time() const override { return solver_.time(); }
  [[nodiscard]] spin::Report report() const override { return solver_.report(); }

  [[nodiscard]] Scene shown(const Setup& setup) const override {
    const State now = state();
    Scene scene;
    for_fields(now, [&](const auto& field, std::size_t position) {
      if constexpr (requires { field.grid(); }) {
        if (position == setup.shown_unknown) scene = scene_of(setup, field);
      }
    });
    return scene;
  }

  void write_frame(const spin::NetcdfWriter& netcdf) const override { netcdf(time(), state()); }
  void save_checkpoint(const std::string& path) const override { solver_.save_checkpoint(path); }
  void load_checkpoint(const std::string& path) override { solver_.load_checkpoint(path); }

 private:
  struct Relay {
    const std::function<void(double)>* callback;
    const spin::NetcdfWriter* netcdf = nullptr;

    void begin(const spin::RunInfo& run) const {
      if (netcdf != nullptr) netcdf->begin(run);
    }
    void operator()(double t, const State&) const { (*callback)(t); }
  };

  spin::Solver<State> solver_;
};

}  // namespace example
