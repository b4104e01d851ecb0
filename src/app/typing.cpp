#include "app/typing.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "app/flag.hpp"
#include "support/message.hpp"

namespace spin::detail::app {
namespace {

std::string trimmed(const std::string& word) {
  const std::size_t first = word.find_first_not_of(" \t");
  return first == std::string::npos ? ""
                                    : word.substr(first, word.find_last_not_of(" \t") + 1 - first);
}

}  // namespace

double read_number(const std::string& typed, NumberRule rule) {
  std::string word = with_all_replaced(with_all_replaced(typed, "−", "-"), "_", "");
  for (char& c : word) c = c == 'd' || c == 'D' ? 'e' : c;
  const std::size_t slash = word.find('/');
  const double above = number_in(trimmed(word.substr(0, slash))).value_or(NAN),
               below = slash == std::string::npos
                           ? 1
                           : number_in(trimmed(word.substr(slash + 1))).value_or(NAN);
  if (std::isfinite(below) && std::isfinite(above / below) && rule.is_good(above / below))
    return above / below;
  const bool has_comma = typed.find(',') != std::string::npos;
  throw BadValue{text("'", typed, "' is not ", rule.wanted,
                      has_comma ? "; use a point for decimals, and no comma" : "; see --help")};
}

bool read_switch(const std::string& typed) {
  const std::string word = plain_name(typed);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  throw BadValue{text("'", typed, "' is neither true nor false; give one of those")};
}

std::string read_choice(const std::string& typed, const std::vector<std::string>& choices) {
  if (std::count(choices.begin(), choices.end(), typed) > 0) return typed;
  for (const std::string& choice : choices) {
    if (plain_name(choice) == plain_name(typed)) return choice;
  }
  throw BadValue{text("'", typed, "' is not a choice; give one of ", joined(choices))};
}

std::string read_path(const std::string& typed) {
  if (typed.empty()) throw BadValue{"the path is empty; see --help"};
  if (typed.starts_with("--"))
    throw BadValue{text("'", typed, "' is a flag; put a path before it")};
  const char* home = std::getenv("HOME");
  return home != nullptr && (typed == "~" || typed.starts_with("~/")) ? home + typed.substr(1)
                                                                      : typed;
}

std::vector<std::string> read_list(const std::string& typed) {
  std::vector<std::string> items;
  for (std::size_t at = 0, end = 0; at < typed.size(); at = end + 1) {
    end = std::min(typed.find(',', at), typed.size());
    if (end > at) items.push_back(trimmed(typed.substr(at, end - at)));
  }
  return items;
}

std::string plain_name(std::string typed) {
  for (char& c : typed)
    c = c == '-' ? '_' : c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return typed;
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

std::string with_all_replaced(std::string_view words, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = 0; (at = words.find(from)) != std::string::npos;) {
    result.append(words.substr(0, at)).append(to);
    words.remove_prefix(at + from.size());
  }
  return result.append(words);
}

}  // namespace spin::detail::app
