#include "io/picture/scale.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "support/message.hpp"

namespace spin::detail::picture {
namespace {

constexpr double slack = 1e-3;  // of a step: lets 0.3, which no double is, count as round

double magnitude(Interval values) { return std::max(std::abs(values.low), std::abs(values.high)); }
double power_of_ten(int exponent) { return std::pow(10.0, static_cast<double>(exponent)); }
int exponent_of(double x) { return static_cast<int>(std::floor(std::log10(x) + 1e-9)); }

/// The power of ten to take out of a range, so that sums on it neither overflow nor underflow.
int shift_for(double size) { return size > 1e250 ? 100 : size > 0 && size < 1e-250 ? -100 : 0; }

Interval times(Interval values, double factor) {
  return {values.low * factor, values.high * factor};
}

/// 1, 2 or 5 times a power of ten.
struct Step {
  int digit, exponent;

  [[nodiscard]] double size() const { return digit * power_of_ten(exponent); }
};

Step step_from(double least) {
  const int exponent = exponent_of(least);
  for (const int digit : {1, 2, 5}) {
    if (Step{digit, exponent}.size() >= least * (1 - slack)) return {digit, exponent};
  }
  return {1, exponent + 1};
}

/// Moves the ends out to round numbers, or in by up to 1% of the span: 1.0003 becomes 1.
Interval rounded_out(Interval values) {
  const double grain = step_from(values.span() / 25).size();
  return {grain * std::floor(values.low / grain + 0.1),
          grain * std::ceil(values.high / grain - 0.1)};
}

/// How far a range reaches from a value when the data give it no width.
double reach_from(double value) { return value == 0 ? 1 : std::abs(value) / 10; }

Interval range_with_both_ends_open(Interval extent, bool is_symmetric) {
  if (is_symmetric) extent = {-magnitude(extent), magnitude(extent)};
  if (!is_constant(extent)) return rounded_out(extent);
  const double value = extent.low + extent.span() / 2;
  return {value - reach_from(value), value + reach_from(value)};
}

Interval range_from(double low, double highest_value, bool is_symmetric) {
  if (is_symmetric && low < 0) return {low, -low};
  const Interval values{low, highest_value};
  if (values.span() <= 0 || is_constant(values)) return {low, low + reach_from(low)};
  return {low, rounded_out(values).high};
}

Interval choose_range(std::optional<double> min, std::optional<double> max, Interval extent,
                      bool is_symmetric) {
  if (min && max) return {*min, *max};
  const double unit =
      power_of_ten(shift_for(std::max(magnitude(extent), std::abs(min.value_or(max.value_or(0))))));
  extent = times(extent, 1 / unit);
  Interval range = min   ? range_from(*min / unit, extent.high, is_symmetric)
                   : max ? times(range_from(-*max / unit, -extent.low, is_symmetric), -1)
                         : range_with_both_ends_open(extent, is_symmetric);
  if (max) std::swap(range.low, range.high);
  range = times(range, unit).finite();
  return {min.value_or(range.low), max.value_or(range.high)};
}

/// Diverging colours suit a range that is centred on 0, or can be without wasting much of the map.
bool suits_diverging(const PictureOptions& options, Interval extent) {
  if (options.min || options.max) {
    return options.min && options.max && *options.min == -*options.max;
  }
  return std::min(-extent.low, extent.high) > magnitude(extent) / 3;
}

/// The number in the range that has the fewest digits.
double roundest_in(Interval range) {
  const double margin = slack * range.span();
  const int first = exponent_of(magnitude(range)) + 1;
  for (int exponent = first; exponent > first - 16; --exponent) {
    const double count = std::ceil((range.low - margin) / power_of_ten(exponent));
    const double candidate =
        exponent < 0 ? count / power_of_ten(-exponent) : count * power_of_ten(exponent);
    if (candidate >= range.low - margin && candidate <= range.high + margin) return candidate;
  }
  return range.low;
}

/// count × 10^exponent, written out in full.
std::string decimal(long long count, int exponent) {
  if (count == 0) return "0";
  std::string digits = std::to_string(std::abs(count));
  const auto shift = static_cast<std::size_t>(std::abs(exponent));
  if (exponent >= 0) {
    digits.append(shift, '0');
  } else {
    if (digits.size() <= shift) digits.insert(0, shift + 1 - digits.size(), '0');
    digits.insert(digits.size() - shift, 1, '.');
  }
  return text(count < 0 ? "−" : "", digits);
}

std::string times_ten_to(int exponent) {
  constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string result = "×10";
  for (const char c : std::to_string(exponent)) {
    result += c == '-' ? "⁻" : raised[static_cast<std::size_t>(c - '0')];
  }
  return result;
}

/// Turns "1.5e-07" into "1.5×10⁻⁷".
std::string with_raised_exponent(const std::string& number) {
  const std::size_t e = number.find('e');
  if (e == std::string::npos) return number;
  return number.substr(0, e) + times_ten_to(std::stoi(number.substr(e + 1)));
}

}  // namespace

bool is_constant(Interval values) {
  return values.span() <= 256 * std::numeric_limits<double>::epsilon() * magnitude(values);
}

Scale choose_scale(const PictureOptions& options, Interval extent, bool is_complex) {
  if (is_complex) {
    if (options.colours != Colours::automatic && options.colours != Colours::cyclic) {
      fail("a complex field is drawn in cyclic colours, not ",
           options.colours == Colours::sequential ? "sequential" : "diverging",
           " ones; leave colours automatic, or draw real(f), imag(f) or abs(f)");
    }
    if (options.min.value_or(0) < 0 || options.max.value_or(1) <= 0) {
      const bool is_min = options.min.value_or(0) < 0;
      fail("for a complex field min and max bound |f|, but ", is_min ? "min = " : "max = ",
           exact(is_min ? options.min.value_or(0) : options.max.value_or(0)),
           "; use 0 <= min < max, or draw real(f)");
    }
    return {Colours::cyclic, choose_range(options.min.value_or(0), options.max, extent, false),
            true};
  }
  Colours colours = options.colours;
  if (colours == Colours::automatic) {
    colours = suits_diverging(options, extent) ? Colours::diverging : Colours::sequential;
  }
  return {colours, choose_range(options.min, options.max, extent, colours == Colours::diverging)};
}

Ticks choose_ticks(Interval range, int gaps) {
  const int shift = shift_for(magnitude(range));
  range = times(range, power_of_ten(-shift));
  const Step step = step_from(range.span() / gaps);
  const double offset = magnitude(range) > 1000 * range.span() ? roundest_in(range) : 0;
  const Interval shown{range.low - offset, range.high - offset};
  const int leading = exponent_of(magnitude(shown) + 10 * slack * step.size());
  const int exponent = leading < -2 || leading > 3 ? leading : 0;

  Ticks ticks;
  const long long first = std::llround(std::ceil(shown.low / step.size() - 10 * slack));
  const long long last = std::llround(std::floor(shown.high / step.size() + 10 * slack));
  for (long long i = first; i <= last; ++i) {
    const double place = (static_cast<double>(i) * step.size() - shown.low) / shown.span();
    ticks.marks.push_back(
        {std::clamp(place, 0.0, 1.0), decimal(i * step.digit, step.exponent - exponent)});
  }
  if (exponent != 0) ticks.note = times_ten_to(exponent + shift);
  if (offset != 0) {
    ticks.note += text(
        ticks.note.empty() ? "" : " ", offset < 0 ? "− " : "+ ",
        with_raised_exponent(shift == 0 ? exact(std::abs(offset))
                                        : rounded(std::abs(offset) * power_of_ten(shift), 14)));
  }
  return ticks;
}

std::string typeset(double x, int digits) {
  return text(x < 0 ? "−" : "", with_raised_exponent(rounded(std::abs(x), digits)));
}

}  // namespace spin::detail::picture
