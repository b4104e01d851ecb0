// Values as people type them. Each reader throws a BadValue.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spin::detail::app {

struct NumberRule {
  const char* wanted;
  bool (*is_good)(double);
};

/// A finite one, such as 064, 1e2, 1d-3, 1/50 or 10_000.
double read_number(const std::string& typed, NumberRule rule);

/// Such as true, Yes, on or 0.
bool read_switch(const std::string& typed);

/// One of the choices, in any case, and with - or _.
std::string read_choice(const std::string& typed, const std::vector<std::string>& choices);

/// With a leading ~ for the home folder, which a shell leaves alone after `=`.
std::string read_path(const std::string& typed);

/// The items between commas, without the spaces round them.
std::vector<std::string> read_list(const std::string& typed);

/// In lower case, with `_` for `-`.
std::string plain_name(std::string typed);

/// A word of the command line, with --t_end, -n or a word processor's dash put right.
std::string plain_flag(std::string word);

std::string with_all_replaced(std::string_view words, std::string_view from, std::string_view to);

}  // namespace spin::detail::app
