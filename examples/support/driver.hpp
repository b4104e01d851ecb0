// The time loop of the examples, with its output, checkpoints and signals.
#pragma once

#include <functional>
#include <spin/io/netcdf.hpp>

#include "support/output.hpp"
#include "support/program.hpp"

namespace example {

/// A spin::Solver with its type erased, so that the driver is compiled only once.
class AnySolver {
 public:
  struct Observers {
    std::vector<double> picture_times;
    std::function<void(double)> picture;
    double frame_interval;  ///< 0 for no frames
    std::function<void(double)> frame;
    std::function<bool(double)> after_step;
    const spin::NetcdfWriter* netcdf;  ///< if not null, it is told about the run
  };

  virtual ~AnySolver() = default;

  virtual bool advance_to(double t, const Observers& observers) = 0;
  [[nodiscard]] virtual double time() const = 0;
  [[nodiscard]] virtual spin::Report report() const = 0;
  [[nodiscard]] virtual Scene shown(const Setup& setup) const = 0;
  virtual void write_frame(const spin::NetcdfWriter& netcdf) const = 0;
  virtual void save_checkpoint(const std::string& path) const = 0;
  virtual void load_checkpoint(const std::string& path) = 0;
};

class Driver {
 public:
  /// Takes over SIGINT and SIGTERM, and looks for a checkpoint.
  explicit Driver(const Program& program);

  /// Whether the state will come from a checkpoint.
  [[nodiscard]] bool resumes() const { return resumes_; }

  /// Returns the exit status: 0 at t_end, or 128 plus the signal that stopped the run.
  [[nodiscard]] int run(AnySolver& solver, const std::string& split) const;

 private:
  void begin(AnySolver& solver, const std::string& split) const;
  void set_old_checkpoint_aside() const;

  const Program& program_;
  bool resumes_ = false;
};

}  // namespace example
