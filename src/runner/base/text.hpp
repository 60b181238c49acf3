// Text as people save it, and as messages show it.
#pragma once

#include <charconv>
#include <string_view>
#include <vector>

#include "base/failure.hpp"

constexpr size_t kNone = std::string_view::npos;

inline bool digit(char c) { return c >= '0' && c <= '9'; }

// From UTF-8, UTF-16 or an 8-bit code, which is left as it is. Every kind of line end becomes "\n".
std::string decode(std::string text, const std::string &source);

std::string_view trim(std::string_view text);
std::string lowercase(std::string text);
std::string in_quotes(std::string_view text);
std::string join(const std::vector<std::string> &words, const std::string &separator);

// With no `digits`, the shortest text that reads back as the same number.
std::string to_text(double value, int digits = 0);
