#include "app/arguments.hpp"

#include <algorithm>
#include <map>

#include "app/typing.hpp"
#include "io/file.hpp"
#include "support/message.hpp"

namespace spin::detail::app {
namespace {

constexpr std::size_t largest_config = 1'000'000;

[[noreturn]] void refuse(const Given& given, const std::string& reason) {
  throw std::invalid_argument(text(given.place, ": ", reason));
}

void read(const Flag& flag, const Given& given) {
  try {
    flag.read(given.value);
  } catch (const BadValue& bad) {
    refuse(given, bad.reason);
  }
}

const Flag* flag_for(const Given& given, std::span<const Flag> flags) {
  const std::string name =
      plain_flag(given.name.starts_with("--") ? given.name : "--" + given.name);
  const auto found = std::find_if(flags.begin(), flags.end(),
                                  [&](const Flag& flag) { return flag.name == name.substr(2); });
  if (found != flags.end()) return &*found;
  for (const Flag& flag : flags) {
    if (!flag.has_case && plain_name("--" + flag.name) == plain_name(name)) return &flag;
  }
  return nullptr;
}

[[noreturn]] void refuse_as_unknown(const Given& given, std::span<const Flag> flags) {
  for (const Flag& flag : flags) {
    if (plain_name(flag.name) == plain_name(given.name))
      refuse(given, text("there is no such setting; write it as ", flag.name));
  }
  refuse(given, "there is no such setting; --help lists them");
}

std::vector<Given> settings_in(const std::string& path, const Ranks& ranks) {
  std::string bytes;
  ranks.on_first([&] {
    const File file(path, File::Access::read);
    if (file.size() > largest_config)
      fail(file.label(), " is over 1 MB, too large for settings; give --config a TOML or INI file");
    if (file.size() == 0)
      fail(file.label(), " is empty; save its settings again, or leave out --config");
    bytes.resize(file.size());
    file.read(0, bytes);
  });
  ranks.broadcast(bytes, 0);
  return read_config(bytes, in_quotes(path));
}

}  // namespace

Arguments::Arguments(int argc, const char* const* argv, const Ranks& ranks) {
  for (int i = 1; i < argc; ++i) words_.push_back(plain_flag(argv[i]));
  const std::vector<Given> own = read_command_line(words_, own_flags(), true);
  wants_help_ = !own.empty() && own[0].name == "help";
  for (const Given& given : wants_help_ ? std::span<const Given>() : own) {
    read({.read =
              [&](const std::string& typed) {
                files_.push_back(settings_in(read_path(typed), ranks));
              }},
         given);
  }
}

std::vector<Flag> Arguments::own_flags() {
  const auto ignore = [](const std::string&) {};
  return {{"help", Flag::Takes::nothing, "", "Print this, and stop", "", ignore},
          {"config", Flag::Takes::value, "FILE",
           "Read settings from TOML or INI; flags override them", "", ignore}};
}

void Arguments::read_early(const Flag& flag) const {
  if (wants_help_) return;
  for (const std::vector<Given>& file : files_) {
    for (const Given& given : file) {
      if (flag_for(given, {&flag, 1}) != nullptr) read(flag, given);
    }
  }
  for (const Given& given : read_command_line(words_, {&flag, 1}, true)) read(flag, given);
}

void Arguments::read_all(std::span<const Flag> flags) const {
  for (const std::vector<Given>& file : files_) {
    std::map<const Flag*, const Given*> seen;
    for (const Given& given : file) {
      const Flag* flag = flag_for(given, flags);
      if (flag == nullptr) refuse_as_unknown(given, flags);
      if (flag_for(given, own_flags()) != nullptr)
        refuse(given, "this cannot stand in a file; give it on the command line");
      if (!seen.emplace(flag, &given).second)
        refuse(given, text("this is also set in ", seen[flag]->place, "; keep one"));
      read(*flag, given);
    }
  }
  for (const Given& given : read_command_line(words_, flags, false))
    read(*flag_for(given, flags), given);
}

}  // namespace spin::detail::app
