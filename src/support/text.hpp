// Numbers and names as text, without the locale.
#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace wk {

// The shortest text that reads back as the same double.
std::string to_text(double value);

// With two significant digits, for a message.
std::string rounded(double value);

template <class T>
void append(std::string &text, const T &part) {
  if constexpr (std::is_floating_point_v<T>) {
    text += to_text(part);
  } else if constexpr (std::is_integral_v<T>) {
    text += std::to_string(part);
  } else {
    text += part;
  }
}

template <class... Parts>
std::string concat(const Parts &...parts) {
  std::string text;
  (append(text, parts), ...);
  return text;
}

std::string lowercase(std::string_view text);
std::string_view trim(std::string_view text);
std::string join(const std::vector<std::string_view> &words, std::string_view separator);

// A user's text in quotes, cut short and with unprintable bytes escaped.
std::string quote(std::string_view text);

// The candidate that is the fewest edits away.
std::string_view nearest(std::string_view word, const std::vector<std::string_view> &candidates);

}  // namespace wk
