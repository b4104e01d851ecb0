// JSON that can stand inside a script element.
#pragma once

#include <initializer_list>
#include <utility>
#include <vector>

#include "support/message.hpp"

namespace spin::detail::page {

/// It has no `<`, so no text can end the element.
inline std::string json_string(std::string_view words) {
  constexpr std::string_view hex = "0123456789abcdef";
  std::string json = "\"";
  for (const char c : words) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x20 || c == '"' || c == '\\' || c == '<') {
      json += {'\\', 'u', '0', '0', hex[byte / 16], hex[byte % 16]};
    } else {
      json += c;
    }
  }
  return json + '"';
}

inline std::string json_array(const std::vector<std::string>& items) {
  return text("[", joined(items, ","), "]");
}

/// A member with an empty text is left out.
inline std::string json_object(std::initializer_list<std::pair<const char*, std::string>> members) {
  std::vector<std::string> items;
  for (const auto& [name, value] : members) {
    if (!value.empty()) items.push_back(text(json_string(name), ":", value));
  }
  return text("{", joined(items, ","), "}");
}

}  // namespace spin::detail::page
