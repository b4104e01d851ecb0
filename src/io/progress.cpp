#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <optional>
#include <spin/io/progress.hpp>

#include "support/message.hpp"

namespace spin::detail {

class ProgressBar::Shared {
  using Clock = std::chrono::steady_clock;

 public:
  Shared() = default;
  Shared(const Shared&) = delete;
  Shared& operator=(const Shared&) = delete;
  ~Shared() { erase(); }

  void begin(const RunInfo& run) {
    run_ = run;
    first_.reset();
    enabled_ = run.is_first_rank && isatty(STDERR_FILENO) != 0;
  }

  void update(double t) {
    if (!enabled_) return;
    const auto now = Clock::now();
    if (!first_) first_ = {now, t};
    if (t >= run_.t_end) return erase();
    if (now - drawn_at_ < std::chrono::milliseconds(100)) return;
    drawn_at_ = now;

    constexpr double width = 30;
    const double done = std::clamp((t - run_.t_start) / (run_.t_end - run_.t_start), 0.0, 1.0);
    std::string bar(static_cast<std::size_t>(done * width), '#');
    bar.resize(static_cast<std::size_t>(width), '.');
    std::string line = text("[", bar, "] ", static_cast<int>(100 * done), "%  t = ", rounded(t, 4));
    if (t > first_->t) {
      const double spent = std::chrono::duration<double>(now - first_->at).count();
      line += text(", ", std::ceil(spent * (run_.t_end - t) / (t - first_->t)), " s left");
    }
    // The cursor goes back to the start, so that any other output overwrites the bar.
    std::fputs(text(line, "\033[K\r").c_str(), stderr);
    drawn_ = true;
  }

 private:
  void erase() {
    if (drawn_) std::fputs("\033[K", stderr);
    drawn_ = false;
  }

  struct Moment {
    Clock::time_point at;
    double t;
  };

  RunInfo run_;
  std::optional<Moment> first_;
  Clock::time_point drawn_at_;
  bool enabled_ = false, drawn_ = false;
};

ProgressBar::ProgressBar() : shared_(std::make_shared<Shared>()) {}
void ProgressBar::begin(const RunInfo& run) const { shared_->begin(run); }
void ProgressBar::operator()(double t) const { shared_->update(t); }

}  // namespace spin::detail
