#include "support/typing.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <regex>
#include <sstream>
#include <stdexcept>

namespace example {
namespace {

// Decimal alone, and in no locale.
std::optional<double> decimal(const std::string& word) {
  std::istringstream stream(word);
  stream.imbue(std::locale::classic());
  double value = 0;
  const bool is_whole = word.find_first_not_of("0123456789+-.e ") == std::string::npos &&
                        stream >> value && (stream >> std::ws).eof();
  return is_whole ? std::optional(value) : std::nullopt;
}

std::string replaced(const std::string& text, const char* pattern, const char* by) {
  return std::regex_replace(text, std::regex(pattern), by);
}

// {{"level", 0}, {"month", 2}} becomes level=0,month=2.
std::string with_select_flag(const std::string& message) {
  const std::size_t start = message.find(".select = {");
  if (start == std::string::npos) return message;
  std::string choices =
      replaced(message.substr(start + 11), R"re(\{"([^"]*)", (-?\d+)\}(,?) ?)re", "$1=$2$3");
  choices.pop_back();
  return message.substr(0, start) + "--select " + choices;
}

}  // namespace

double read_number(const std::string& flag, const std::string& typed, const std::string& wanted,
                   bool (*is_good)(double)) {
  std::string word = typed;
  for (char& c : word) c = c == 'E' || c == 'd' || c == 'D' ? 'e' : c;
  for (std::size_t at = 0; (at = word.find("−")) != std::string::npos;) word.replace(at, 3, "-");
  const std::size_t slash = word.find('/');
  const auto above = decimal(word.substr(0, slash)),
             below = slash == std::string::npos ? 1 : decimal(word.substr(slash + 1));
  if (above && below && std::isfinite(*above / *below) && is_good(*above / *below))
    return *above / *below;
  const bool has_comma = typed.find(',') != std::string::npos;
  throw std::invalid_argument(
      flag + ": '" + typed + "' is not " + wanted +
      (has_comma ? "; use a point for decimals, and no comma" : "; see --help"));
}

std::string plain_name(std::string typed) {
  for (char& c : typed) c = c == '-' ? '_' : std::tolower(c, std::locale::classic());
  return typed;
}

std::string read_path(const std::string& typed) {
  const char* home = std::getenv("HOME");
  return home != nullptr && (typed == "~" || typed.starts_with("~/")) ? home + typed.substr(1)
                                                                      : typed;
}

std::string plain_flag(std::string word) {
  for (const std::string_view dash : {"–", "—"}) {
    if (word.starts_with(dash)) word.replace(0, dash.size(), "--");
  }
  if (word == "-n") return "--n";
  if (word.starts_with("--"))
    std::replace(word.begin(), std::find(word.begin(), word.end(), '='), '_', '-');
  return word;
}

// The user's own paths and names come in quotes, and are left as they are.
std::string in_flags(const std::string& message) {
  constexpr std::pair<const char*, const char*> rules[] = {
      {R"(^spin: )", ""},
      {R"(Grid\((\d+)\))", "--n $1"},
      {R"(\.?\b(dt|tolerance|threads) = )", "--$1 "},
      {R"(\bt_end = )", "--t-end "},
      {R"(\bt_end\b)", "--t-end"},
      {R"( or max_dt\b)", ""},
      {R"(,? or set an absolute_tolerance.*)", ""},
      {R"(\b(smaller|larger|set) dt\b)", "$1 --dt"},
      {R"(\b(set a|remove the|larger) tolerance\b)", "$1 --tolerance"},
      {R"(\b(smaller|finer) grid\b)", "$1 grid (--n)"},
      {R"(\buse (ark4|lirk4|rosenbrock4|etdrk4_eig)\b)", "use --scheme $1"},
      {R"(Scheme::)", ""},
      {R"(\.fill_missing = true)", "--fill-missing"},
      {R"(\.smooth = true)", "--smooth"},
      {R"(name the variable, as one of)", "give --variable one of"},
      {R"(name one of those it has)", "give --variable one of those it has"},
      {R"(load_netcdf<std::complex<double>>, or name the part)", "--variable with the part"},
      {R"(use load_netcdf_vector)", "start a vector unknown from it, with --variable EAST,NORTH"},
      {R"(read it with Solver::load_checkpoint)", "give it to --checkpoint, with --resume"},
      {R"(a file from save_checkpoint, or read fields with load_netcdf|a file from save_checkpoint)",
       "a file that --checkpoint wrote, or read fields with --start"},
      {R"(write to another file, or turn append off to replace it)",
       "give another --out, or leave out --resume"},
      {R"(pass f - mean\(f\), or call inv_lap.*)", "take the mean out of the file"},
      {R"(with spin::mpi)", "under MPI"}};
  const std::string whole = with_select_flag(message);
  std::string result;
  for (std::size_t at = 0; at < whole.size();) {
    const std::size_t open = std::min(whole.find('"', at), whole.size()),
                      end = std::min(whole.find('"', open + 1), whole.size() - 1) + 1;
    std::string words = whole.substr(at, open - at);
    for (const auto& [pattern, by] : rules) words = replaced(words, pattern, by);
    result += words + whole.substr(open, end - open);
    at = end;
  }
  return result;
}

}  // namespace example
