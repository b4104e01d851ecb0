// A run, as its states at the ends of its steps.
//
// If they are too many, only every 2nd, 4th, ... is kept, and those between are found again by
// running on from the last one that was. Where even those do not fit, that run keeps only some in
// turn, as in Griewank's checkpointing.
#pragma once

#include <map>
#include <mutex>

#include "adjoint/nodes.hpp"
#include "solver/simulation.hpp"

namespace spin::detail {

class StoredRun {
 public:
  /// Does the run.
  StoredRun(const Problem& problem, const ErasedState& start, const Options& options);

  /// Only one thread at a time may read the run. A reader starts with only the states that are
  /// always kept, so that no result depends on the calls before it.
  class Reading {
   public:
    explicit Reading(StoredRun& run) : run_(run), lock_(run.mutex_) {}
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;
    ~Reading() {
      run_.passing_.clear();
      run_.rerun_.reset();
    }

   private:
    StoredRun& run_;
    std::lock_guard<std::mutex> lock_;
  };

  /// The values of one unknown to interpolate at t. All ranks call it together.
  [[nodiscard]] std::vector<TimedDatum> frames_near(std::size_t unknown, double t,
                                                    bool is_backwards);
  [[nodiscard]] ErasedState state(double t);

  [[nodiscard]] const WrittenEquation& written() const { return *problem_.written(); }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const Nodes& nodes() const { return nodes_; }
  /// Of each of the equation's supplies.
  [[nodiscard]] const std::vector<std::size_t>& supply_layers() const { return supply_layers_; }

  /// Fails unless t is a time of the run, but for rounding; and returns it within the run.
  [[nodiscard]] double checked_time(double t, const char* caller) const;

 private:
  // By unknown.
  using Frame = std::shared_ptr<const std::vector<Datum>>;

  [[nodiscard]] std::vector<double> record(const ErasedState& start,
                                           const std::vector<double>& landings,
                                           std::vector<std::string>& warnings);
  void keep(std::size_t node, const ErasedState& state);
  [[nodiscard]] Frame frame_of(const ErasedState& state) const;
  [[nodiscard]] ErasedState state_of(const std::vector<Datum>& frame) const;
  [[nodiscard]] Frame frame(std::size_t node, const std::vector<std::size_t>& stencil,
                            bool is_backwards);
  void run_again(std::size_t from, std::size_t to, bool is_backwards);

  Problem problem_;
  Options options_;
  Grid grid_;
  std::size_t capacity_;  // in states
  std::vector<std::size_t> supply_layers_;
  Nodes nodes_;
  std::size_t stride_ = 1;
  std::map<std::size_t, Frame> kept_, passing_;  // by node
  std::unique_ptr<Simulation> rerun_;
  std::mutex mutex_;
};

/// Tells the user of a warning from a run with these options, and adds it to their report.
void pass_on_warning(const Options& options, const Grid& grid, const std::string& message);

}  // namespace spin::detail
