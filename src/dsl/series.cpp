#include "dsl/series.hpp"

#include <algorithm>
#include <cmath>

#include "dsl/supply.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

// A time within so many roundings of a frame's, or of an end of the data, is the same.
constexpr double roundings_in_time = 4;
// Repeating knots that are closer on average than this share of the time are lost in its rounding.
constexpr double least_gap_of_time = 1e-13;

long long stencil_width(const Supply& supply) {
  const Interpolation way = supply.options.interpolation;
  return way == Interpolation::held ? 1 : way == Interpolation::linear ? 2 : 4;
}

}  // namespace

// One more than it uses, since the search for an event can take a step back over a knot.
std::size_t frames_held(const Supply& supply) {
  return static_cast<std::size_t>(stencil_width(supply)) + 1;
}

std::complex<double> Series::Blend::number(std::size_t place) const {
  std::complex<double> sum = 0;
  for (const Share& share : shares) sum += share.weight * share.frame->numbers[place];
  return sum;
}

std::complex<double> Series::Blend::at(std::size_t place, std::size_t point) const {
  std::complex<double> sum = 0;
  for (const Share& share : shares) sum += share.weight * share.frame->fields[place]->at(point);
  return sum;
}

Series::Series(SharedSupply supply, std::string name, const Grid& grid, bool is_complex)
    : supply_(std::move(supply)),
      name_(std::move(name)),
      grid_(grid),
      is_complex_(is_complex),
      knots_({supply_, &supply_->times}, supply_->options.period) {
  if (!supply_->type.is_layered || supply_->frames_near) layers_ = supply_->value.layers;
  if (supply_->is_in_memory) static_cast<void>(frame(0));  // the others are like it
}

std::size_t Series::layers(double t) {
  if (!layers_) move_to(t);
  return *layers_;
}

double Series::rounding() const {
  return roundings_in_time * epsilon *
         std::max(std::abs(supply_->times.front()), std::abs(supply_->times.back()));
}

void Series::require_time(double t, const char* what) const {
  const double first = supply_->times.front(), last = supply_->times.back();
  if (const std::optional<double> period = supply_->options.period) {
    if (*period / static_cast<double>(supply_->times.size()) >
        least_gap_of_time * std::max(std::abs(t), std::abs(first)))
      return;
    fail(what, " t = ", t, ", where the times of ", name_, ", with their period of ", *period,
         ", are lost in rounding; measure time from nearer the start");
  }
  if (t >= first - rounding() && t <= last + rounding()) return;
  fail(what, " t = ", exact(t), ", but ", name_, " has data only from t = ", exact(first), " to ",
       exact(last), "; keep the run within those times, or give more data or a period");
}

std::shared_ptr<const Datum> Series::frame(std::size_t k) {
  const auto found =
      std::find_if(held_.begin(), held_.end(), [&](const auto& entry) { return entry.first == k; });
  if (found != held_.end()) {
    std::rotate(found, found + 1, held_.end());
    return held_.back().second;
  }
  if (held_.size() == frames_held(*supply_)) held_.pop_front();
  Datum datum;
  ranks_of(grid_).agree([&] {
    datum = supply_->frame(k);
    const std::string what = text("value ", k, " of ", name_);
    check_datum(datum, what, &grid_);
    if (layers_.value_or(datum.layers) != datum.layers)
      fail(what, " has ", layers_text(datum.layers), ", but earlier ones had ", *layers_,
           "; give them all the same layers");
  });
  if (!supply_->is_in_memory && ranks_of(grid_).size() > 1) {
    std::string numbers;
    for (const std::complex<double> number : datum.numbers) numbers += exact(number) + " ";
    ranks_of(grid_).require_same(text(datum.layers, ": ", numbers), text("values of ", name_));
  }
  layers_ = datum.layers;
  for (SharedValues& field : datum.fields) field = is_complex_ ? as_complex(field) : field;
  return held_.emplace_back(k, std::make_shared<const Datum>(std::move(datum))).second;
}

std::vector<TimedDatum> Series::frames_near(double t) {
  if (supply_->frames_near) return supply_->frames_near(t);
  const long long width = stencil_width(*supply_);
  long long first = knots_.last_up_to(t) - (width - 1) / 2;
  if (!supply_->options.period)
    first = std::clamp(first, 0LL, static_cast<long long>(supply_->times.size()) - width);
  std::vector<TimedDatum> frames;
  for (long long i = first; i < first + width; ++i)
    frames.push_back({knots_[i], frame(knots_.place_of(i))});
  return frames;
}

void Series::move_to(double t) {
  require_time(t, "a value is needed at");
  const std::vector<TimedDatum> frames = frames_near(t);
  const auto [weights, slopes] = lagrange(times_of(frames), t);
  value_ = rate_ = {};
  for (std::size_t i = 0; i < frames.size(); ++i) {
    value_.shares.push_back({weights[i], frames[i].value});
    rate_.shares.push_back({slopes[i], frames[i].value});
  }
  // A time that is a frame's but for rounding needs no other.
  for (const TimedDatum& frame : frames) {
    if (std::abs(t - frame.time) <= rounding()) value_.shares = {{1, frame.value}};
  }
}

std::vector<double> times_of(const std::vector<TimedDatum>& frames) {
  std::vector<double> times;
  times.reserve(frames.size());
  for (const TimedDatum& frame : frames) times.push_back(frame.time);
  return times;
}

Lagrange lagrange(std::span<const double> times, double t) {
  Lagrange found;
  for (const double& own : times) {
    double weight = 1, slope = 0;
    for (const double& other : times) {
      if (&other == &own) continue;
      slope = (slope * (t - other) + weight) / (own - other);
      weight *= (t - other) / (own - other);
    }
    found.weights.push_back(weight);
    found.slopes.push_back(slope);
  }
  return found;
}

}  // namespace spin::detail
