// Flags as people type them, and messages in terms of flags.
#pragma once

#include <string>

namespace example {

/// Such as 064, 1e2, 1d-3 or 1/50. Throws std::invalid_argument, naming the flag, unless it is a
/// finite number for which `is_good` holds. `wanted` describes those.
double read_number(const std::string& flag, const std::string& typed, const std::string& wanted,
                   bool (*is_good)(double));

/// In lower case, with `_` for `-`.
std::string plain_name(std::string typed);

/// With a leading ~ for the home folder, which a shell leaves alone after `=`.
std::string read_path(const std::string& typed);

/// A word of the command line, with --t_end, -n or a word processor's dash put right.
std::string plain_flag(std::string word);

/// One of spin's messages, with a flag wherever it names an option in C++.
std::string in_flags(const std::string& message);

}  // namespace example
