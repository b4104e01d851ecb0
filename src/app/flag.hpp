// A flag, and the two places where it can be given: the command line and a file.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace spin::detail::app {

struct Flag {
  enum class Takes { nothing, value, path, list };

  std::string name{};  ///< without its dashes
  Takes takes = Takes::value;
  std::string kind{}, help{}, usual{};  ///< for --help

  /// Throws a BadValue. The items of a list come with commas between them.
  std::function<void(const std::string& typed)> read;

  bool has_case = false;  ///< in a file too, since D and d can be different coefficients

  /// To a parameter of its name. So must every flag that came after the first release.
  bool gives_way = false;
};

/// Says what is wrong with a value, but not where it stood.
struct BadValue {
  std::string reason;
};

struct Given {
  std::string name, value;
  std::string place;      ///< for messages: the flag, or a file and its line
  std::size_t items = 1;  ///< in a file's list; `value` has commas between them
};

struct CommandLine {
  std::vector<Given> given;
  std::vector<std::string> strays;  ///< the words that are neither flags nor their values
};

/// The value of a flag that came last, and so lacks one.
constexpr std::string_view no_value = "--";

/// A flag that is not among the `known` may be a parameter that is yet to be declared, and so takes
/// one value.
CommandLine read_command_line(std::vector<std::string> words, std::span<const Flag> known);

std::string help_text(const std::string& name, const std::string& title,
                      std::span<const Flag> flags);

/// The settings in the bytes of a TOML or INI file. `label` names the file in messages.
std::vector<Given> read_config(const std::string& bytes, const std::string& label);

}  // namespace spin::detail::app
