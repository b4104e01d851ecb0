#include "dsl/series.hpp"

#include <algorithm>
#include <cmath>

#include "dsl/supply.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

// A time within so many roundings of an end of the data is at that end.
constexpr double roundings_at_end = 4;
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
  if (!supply_->type.is_layered) layers_ = 1;
  if (supply_->is_in_memory) static_cast<void>(frame(0));  // the others are like it
}

std::size_t Series::layers(double t) {
  if (!layers_) move_to(t);
  return *layers_;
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
  const double slack = roundings_at_end * epsilon * std::max(std::abs(first), std::abs(last));
  if (t >= first - slack && t <= last + slack) return;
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

// Lagrange's polynomials, and their derivatives.
void Series::move_to(double t) {
  require_time(t, "a value is needed at");
  const long long width = stencil_width(*supply_);
  long long first = knots_.last_up_to(t) - (width - 1) / 2;
  if (!supply_->options.period)
    first = std::clamp(first, 0LL, static_cast<long long>(supply_->times.size()) - width);

  Blend value, rate;
  for (long long i = first; i < first + width; ++i) {
    double weight = 1, slope = 0;
    for (long long j = first; j < first + width; ++j) {
      if (j == i) continue;
      const double gap = knots_[i] - knots_[j];
      slope = (slope * (t - knots_[j]) + weight) / gap;
      weight *= (t - knots_[j]) / gap;
    }
    value.shares.push_back({weight, frame(knots_.place_of(i))});
    rate.shares.push_back({slope, value.shares.back().frame});
  }
  value_ = std::move(value);
  rate_ = std::move(rate);
}

}  // namespace spin::detail
