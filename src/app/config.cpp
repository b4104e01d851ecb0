// The part that TOML and INI share: lines of `name = value`. CLI11's reader is not used, since it
// has no line numbers, cuts a quoted value at #, and takes 0,01 for two numbers.
#include <algorithm>
#include <bit>
#include <stdexcept>

#include "app/flag.hpp"
#include "app/typing.hpp"
#include "support/message.hpp"

namespace spin::detail::app {
namespace {

using std::size_t;

void append_utf8(std::string& words, char32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  words += static_cast<char>((more == 0 ? 0 : 0xff80U >> more) | code >> (6 * more));
  for (int i = more; i-- > 0;) words += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3fU));
}

// From UTF-16 or UTF-32, which show by a byte-order mark or by their zeros. Other bytes stay.
std::string decoded(std::string bytes) {
  const size_t zero = bytes.find('\0');
  if (zero == std::string::npos) return bytes;
  const size_t width = bytes.substr(0, 4).find(std::string(2, '\0')) == std::string::npos ? 2 : 4;
  const bool is_big =
      bytes.starts_with("\xfe\xff") || (!bytes.starts_with("\xff\xfe") && zero % 2 == 0);
  std::string words;
  for (size_t at = 0, high = 0; at + width <= bytes.size(); at += width) {
    size_t code = 0;
    for (size_t i = 0; i < width; ++i)
      code = code << 8U | static_cast<unsigned char>(bytes[at + (is_big ? i : width - 1 - i)]);
    if (code >> 10U == 0x36) {
      high = code;
    } else {
      const bool is_low = code >> 10U == 0x37;
      append_utf8(
          words, static_cast<char32_t>(is_low ? 0x10000 + high % 1024 * 1024 + code % 1024 : code));
    }
  }
  return words;
}

bool is_utf8(const std::string& words) {
  int awaited = 0;
  for (const char c : words) {
    const int ones = std::countl_one(static_cast<unsigned char>(c));
    if ((ones == 1) != (awaited > 0) || ones > 4) return false;
    awaited = ones > 1 ? ones - 1 : std::max(awaited - 1, 0);
  }
  return awaited == 0;
}

bool is_literal(const std::string& word) {
  return word == "true" || word == "false" || number_in(word);
}

// Without what editors and word processors add.
std::string plain_text(const std::string& bytes) {
  constexpr std::pair<const char*, const char*> changes[] = {
      {"\ufeff", ""},   {"\u200b", ""}, {"\x1a", ""}, {"\u00a0", " "}, {"\u202f", " "},
      {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"“", "\""},     {"”", "\""}};
  std::string words = decoded(bytes);
  for (const auto& [from, to] : changes) words = with_all_replaced(words, from, to);
  return words + '\n';
}

class Reader {
 public:
  Reader(const std::string& bytes, std::string label)
      : text_(plain_text(bytes)), label_(std::move(label)) {}

  std::vector<Given> settings() {
    if (text_.find('\0') != std::string::npos) refuse("this is not text; give a TOML or INI file");
    std::vector<Given> found;
    for (skip_gap(); at_ < text_.size(); skip_gap()) {
      if (take('[')) {
        bare("]");
        if (!take(']')) refuse("a heading has no ]; close it");
      } else {
        const std::string place = here(), name = word("=:");
        if (name.empty() || !(take('=') || take(':')))
          refuse("this is not a setting; write it as name = value, or start it with #");
        found.push_back({name, take('[') ? list() : word(""), text(place, ", ", name)});
        if (!is_utf8(name + found.back().value))
          refuse("this is in an old code page; save the file as UTF-8");
      }
      skip_comment();
      if (text_[at_] != '\n') refuse("there is more after its end; write one setting to a line");
    }
    return found;
  }

 private:
  [[nodiscard]] std::string here() {
    line_ += std::count(text_.data() + counted_, text_.data() + at_, '\n');
    counted_ = at_;
    return text(label_, ", line ", line_);
  }

  [[noreturn]] void refuse(const std::string& reason) {
    throw std::invalid_argument(text(here(), ": ", reason));
  }

  void skip_spaces() { at_ = std::min(text_.find_first_not_of(" \t", at_), text_.size()); }

  void skip_comment() {
    skip_spaces();
    const bool is_fence = text_.compare(at_, 3, "```") == 0;  // pasted from Markdown
    if (text_[at_] == '#' || text_[at_] == ';' || is_fence) at_ = text_.find('\n', at_);
  }

  void skip_gap() {
    for (skip_comment(); take('\n');) skip_comment();
  }

  bool take(char c) {
    skip_spaces();
    const bool is_next = text_[at_] == c;
    at_ += is_next ? 1 : 0;
    return is_next;
  }

  // Up to one of `ends`, or a comment that follows a space or one of TOML's bare values.
  std::string bare(std::string_view ends) {
    const size_t start = at_;
    size_t end = at_;
    for (char c = 0; at_ < text_.size() && (c = text_[at_]) != '\n'; ++at_) {
      const bool is_comment = (c == '#' || c == ';') && (end < at_ || at_ == start);
      if (c == '#' && is_literal(text_.substr(start, at_ - start))) break;
      if (is_comment || ends.find(c) != std::string::npos) break;
      if (c != ' ' && c != '\t') end = at_ + 1;
    }
    return text_.substr(start, end - start);
  }

  std::string word(std::string_view ends) {
    const char quote = take('"') ? '"' : take('\'') ? '\'' : '\0';
    if (quote == '\0' && (text_[at_] == '{' || text_.compare(at_, 3, "‘") == 0))
      refuse("a table or a curly quotation mark cannot start a value; put it in straight quotes");
    if (quote == '\0') return bare(ends);
    std::string words;
    for (; text_[at_] != quote; ++at_) {
      if (text_[at_] == '\n') refuse("a quotation mark is not closed; close it");
      quote == '"' && text_[at_] == '\\' ? add_escaped(words) : words.push_back(text_[at_]);
    }
    ++at_;
    return words;
  }

  void add_escaped(std::string& words) {
    const char c = text_[++at_];
    if (c == '"' || c == '\\') return words.push_back(c);
    const size_t length = c == 'u' ? 4 : c == 'U' ? 8 : 0;
    if (length == 0 || text_.find_first_not_of("0123456789abcdefABCDEF", at_ + 1) <= at_ + length)
      refuse("a backslash in double quotes starts an escape; use single quotes");
    append_utf8(words,
                static_cast<char32_t>(std::stoul(text_.substr(at_ + 1, length), nullptr, 16)));
    at_ += length;
  }

  std::string list() {
    std::vector<std::string> items;
    for (skip_gap(); !take(']'); skip_gap()) {
      items.push_back(word(",]"));
      skip_gap();
      if (!take(',') && text_[at_] != ']') refuse("a list has no ]; close it");
    }
    return joined(items, ",");
  }

  std::string text_, label_;
  size_t at_ = 0, counted_ = 0;
  std::ptrdiff_t line_ = 1;
};

}  // namespace

std::vector<Given> read_config(const std::string& bytes, const std::string& label) {
  return Reader(bytes, label).settings();
}

}  // namespace spin::detail::app
