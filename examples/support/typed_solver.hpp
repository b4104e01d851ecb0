// The part of the driver that depends on the type of the state.
#pragma once

#include <spin/spin.hpp>

#include "support/driver.hpp"
#include "support/output.hpp"

namespace example {

/// The fields of a state, whether it has one or several.
template <spin::Scalar T>
std::span<spin::Field<T>> fields_of(spin::Field<T>& state) {
  return {&state, 1};
}

template <spin::Scalar T, std::size_t K>
std::span<spin::Field<T>> fields_of(std::array<spin::Field<T>, K>& state) {
  static_assert(K <= 3, "the examples' unknowns are u, v and w, in that order");
  return state;
}

/// The state from --start, or else the example's `own`. Before a checkpoint is loaded it is zero,
/// so that resuming does not need the file that the run started from.
template <class State>
State initial_state(const Program& program, bool resumes, const auto& own) {
  const std::string& file = program.settings.start;
  if (!resumes && file.empty()) return own(program.grid);
  State state;
  char name = 'u';
  for (auto& field : fields_of(state)) {
    using Field = std::remove_reference_t<decltype(field)>;
    field = resumes ? Field(program.grid)
                    : spin::load_netcdf<typename Field::value_type>(file, std::string(1, name++),
                                                                    program.grid);
  }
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

  [[nodiscard]] spin::Field<double> shown(const Setup& setup) const override {
    State now = state();
    return shown_part(setup, fields_of(now)[setup.shown_unknown]);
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
