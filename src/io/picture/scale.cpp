#include "io/picture/scale.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "support/message.hpp"

namespace spin::detail::picture {
namespace {

constexpr Wide slack = 1e-3L;  // of a step: lets 0.3, which no double is, count as round

Wide magnitude(Interval values) { return std::max(std::abs(values.low), std::abs(values.high)); }
Wide power_of_ten(int exponent) { return std::pow(10.0L, static_cast<Wide>(exponent)); }
int exponent_of(Wide x) { return static_cast<int>(std::floor(std::log10(x) + 1e-9L)); }

/// 1, 2 or 5 times a power of ten.
struct Step {
  int digit, exponent;

  [[nodiscard]] Wide size() const { return digit * power_of_ten(exponent); }
};

Step step_from(Wide least) {
  const int exponent = exponent_of(least);
  for (const int digit : {1, 2, 5}) {
    if (Step{digit, exponent}.size() >= least * (1 - slack)) return {digit, exponent};
  }
  return {1, exponent + 1};
}

/// Moves the ends out to round numbers, or in by up to 1% of the span: 1.0003 becomes 1.
Interval rounded_out(Interval values) {
  const Wide grain = step_from(values.span() / 25).size();
  return {grain * std::floor(values.low / grain + 0.1L),
          grain * std::ceil(values.high / grain - 0.1L)};
}

/// How far a range reaches from a value when the data give it no width.
Wide reach_from(Wide value) { return value == 0 ? 1 : std::abs(value) / 10; }

Interval range_with_both_ends_open(Interval extent, bool is_symmetric) {
  if (is_symmetric) extent = {-magnitude(extent), magnitude(extent)};
  if (!is_constant(extent)) return rounded_out(extent);
  const Wide value = extent.low + extent.span() / 2;
  return {value - reach_from(value), value + reach_from(value)};
}

Interval range_from(Wide low, Wide highest_value, bool is_symmetric) {
  if (is_symmetric && low < 0) return {low, -low};
  const Interval values{low, highest_value};
  if (values.span() <= 0 || is_constant(values)) return {low, low + reach_from(low)};
  return {low, rounded_out(values).high};
}

Interval choose_range(std::optional<double> min, std::optional<double> max, Interval extent,
                      bool is_symmetric) {
  if (min && max) return {*min, *max};
  if (min) return range_from(*min, extent.high, is_symmetric);
  if (max) return {-range_from(-*max, -extent.low, is_symmetric).high, *max};
  return range_with_both_ends_open(extent, is_symmetric);
}

/// Diverging colours suit a range that is centred on 0, or can be without wasting much of the map.
bool suits_diverging(const PictureOptions& options, Interval extent) {
  if (options.min || options.max) {
    return options.min && options.max && *options.min == -*options.max;
  }
  return std::min(-extent.low, extent.high) > magnitude(extent) / 3;
}

/// The number in the range that has the fewest digits.
Wide roundest_in(Interval range) {
  const Wide margin = slack * range.span();
  for (int exponent = exponent_of(magnitude(range)) + 1;; --exponent) {
    const Wide unit = power_of_ten(exponent);
    const Wide candidate = unit * std::ceil((range.low - margin) / unit);
    if (candidate <= range.high + margin) return candidate;
  }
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
  const Step step = step_from(range.span() / gaps);
  const Wide offset = magnitude(range) > 1000 * range.span() ? roundest_in(range) : 0;
  const Interval shown{range.low - offset, range.high - offset};
  const int leading = exponent_of(magnitude(shown) + 10 * slack * step.size());
  const int exponent = leading < -2 || leading > 3 ? leading : 0;

  Ticks ticks;
  const long long first = std::llround(std::ceil(shown.low / step.size() - 10 * slack));
  const long long last = std::llround(std::floor(shown.high / step.size() + 10 * slack));
  for (long long i = first; i <= last; ++i) {
    const Wide place = (static_cast<Wide>(i) * step.size() - shown.low) / shown.span();
    ticks.marks.push_back({std::clamp(static_cast<double>(place), 0.0, 1.0),
                           decimal(i * step.digit, step.exponent - exponent)});
  }
  if (exponent != 0) ticks.note = times_ten_to(exponent);
  if (offset != 0) {
    ticks.note += text(ticks.note.empty() ? "" : " ", offset < 0 ? "− " : "+ ",
                       with_raised_exponent(exact(static_cast<double>(std::abs(offset)))));
  }
  return ticks;
}

std::string typeset(double x, int digits) {
  return text(x < 0 ? "−" : "", with_raised_exponent(rounded(std::abs(x), digits)));
}

}  // namespace spin::detail::picture
