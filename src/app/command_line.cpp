// CLI11 compiles slowly, so no other file includes it.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "app/flag.hpp"
#include "support/message.hpp"

namespace spin::detail::app {
namespace {

std::vector<CLI::Option*> add_options(CLI::App& parser, std::span<const Flag> flags) {
  parser.set_help_flag();
  std::vector<CLI::Option*> options;
  for (const Flag& flag : flags) {
    const std::string name = flag.name == "help" ? "-h,--help" : "--" + flag.name;
    CLI::Option* option = flag.takes == Flag::Takes::nothing
                              ? parser.add_flag(name)
                              : parser.add_option(name)->type_name(flag.kind);
    if (flag.takes == Flag::Takes::list) option->allow_extra_args();
    options.push_back(option->description(flag.help)->default_str(flag.usual)->take_all());
  }
  return options;
}

}  // namespace

std::vector<Given> read_command_line(const std::vector<std::string>& words,
                                     std::span<const Flag> flags, bool others_may_come) {
  CLI::App parser;
  parser.allow_extras();
  const std::vector<CLI::Option*> options = add_options(parser, flags);
  try {
    parser.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(text(error.what(), "; see --help"));
  }
  if (const std::vector<std::string> others = parser.remaining();
      !others_may_come && !others.empty()) {
    throw std::invalid_argument(text(
        "'", others[0],
        others[0].starts_with('-')
            ? "' is not a flag here; see --help"
            : "' follows no flag that takes a value; a switch is turned off as in --html=false"));
  }
  std::vector<Given> given;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    std::vector<std::string> values = options[i]->results();
    if (flags[i].takes == Flag::Takes::list && !values.empty()) values = {joined(values, ",")};
    for (const std::string& value : values)
      given.push_back({flags[i].name, value, "--" + flags[i].name});
  }
  return given;
}

std::string help_text(const std::string& name, const std::string& title,
                      std::span<const Flag> flags) {
  CLI::App parser(title + " on the unit sphere", name);
  add_options(parser, flags);
  return parser.help();
}

}  // namespace spin::detail::app
