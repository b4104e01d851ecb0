#include "app/advice.hpp"

#include <algorithm>

#include "app/typing.hpp"

namespace spin::detail::app {
namespace {

using std::size_t;

// In order. They must follow the library's wording, which the examples' tests check.
constexpr std::pair<const char*, const char*> phrases[] = {
    {".dt = ", "--dt "},
    {"dt = ", "--dt "},
    {".tolerance = ", "--tolerance "},
    {"tolerance = ", "--tolerance "},
    {".threads = ", "--threads "},
    {"threads = ", "--threads "},
    {"t_end = ", "--t-end "},
    {"t_end", "--t-end"},
    {"dt or max_dt", "dt"},
    {"or set an absolute_tolerance", "or have the program set an absolute_tolerance"},
    {"smaller dt", "smaller --dt"},
    {"larger dt", "larger --dt"},
    {"set dt", "set --dt"},
    {"set a tolerance", "set a --tolerance"},
    {"remove the tolerance", "remove the --tolerance"},
    {"larger tolerance", "larger --tolerance"},
    {"smaller grid", "smaller grid (--n)"},
    {"finer grid", "finer grid (--n)"},
    {"use ark4", "use --scheme ark4"},
    {"use lirk4", "use --scheme lirk4"},
    {"use rosenbrock4", "use --scheme rosenbrock4"},
    {"use etdrk4_eig", "use --scheme etdrk4_eig"},
    {"Scheme::", ""},
    {"its parameter_", "its --"},
    {"this solver's", "this run's"},
    {".fill_missing = true", "--fill-missing"},
    {".smooth = true", "--smooth"},
    {"name the variable, as one of", "give --variable one of"},
    {"name one of those it has", "give --variable one of those it has"},
    {"load_netcdf<std::complex<double>>, or name the part", "--variable with the part"},
    {"use load_netcdf_vector", "start a vector unknown from it, with --variable EAST,NORTH"},
    {"read it with Solver::load_checkpoint", "give it to --checkpoint, with --resume"},
    {"a file from save_checkpoint", "a file that --checkpoint wrote"},
    {"read fields with load_netcdf", "read fields with --start"},
    {"write to another file, or turn append off to replace it",
     "give another --out, or leave out --resume"},
    {"set the solver up as it was, or start afresh",
     "give the flags that it had, or leave out --resume"},
    {"pass f - mean(f), or call inv_lap", "take the mean out of the data"},
    {"with spin::mpi", "under MPI"}};

bool is_in_name(char c) { return c == '_' || (c >= 'a' && c <= 'z'); }

// So that max_dt is not taken for dt.
void replace_phrase(std::string& words, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = words.find(from, at)) != std::string::npos; ++at) {
    if (at > 0 && is_in_name(words[at - 1])) continue;
    words.replace(at, from.size(), to);
    at += to.size();
  }
}

// Grid(64) becomes --n 64.
void replace_grids(std::string& words) {
  for (size_t at = 0; (at = words.find("Grid(", at)) != std::string::npos; ++at) {
    const size_t end = words.find_first_not_of("0123456789", at + 5);
    if (end != std::string::npos && words[end] == ')') words.erase(end, 1).replace(at, 5, "--n ");
  }
}

// {{"level", 0}, {"month", 2}} becomes level=0,month=2.
std::string with_select_flag(const std::string& message) {
  const size_t start = message.find(".select = {{\"");
  if (start == std::string::npos) return message;
  const std::string choices = message.substr(start + 13, message.rfind("}}") - start - 13);
  return message.substr(0, start) + "--select " +
         with_all_replaced(with_all_replaced(choices, "}, {\"", ","), "\", ", "=");
}

}  // namespace

// The user's own paths and names come in quotes, and are left as they are.
std::string in_flags(const std::string& message) {
  const std::string whole = with_select_flag(message.substr(message.starts_with("spin: ") ? 6 : 0));
  std::string result;
  for (size_t at = 0; at < whole.size();) {
    const size_t open = std::min(whole.find('"', at), whole.size()),
                 end = std::min(whole.find('"', open + 1), whole.size() - 1) + 1;
    std::string words = whole.substr(at, open - at);
    replace_grids(words);
    for (const auto& [from, to] : phrases) replace_phrase(words, from, to);
    result += words + whole.substr(open, end - open);
    at = end;
  }
  return result;
}

}  // namespace spin::detail::app
