#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace wk {
namespace {

constexpr size_t kLongestQuote = 60;

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t i = 1; i < row.size(); ++i) {
      const size_t replace = diagonal + (letter == b[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replace, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string to_text(double value) {
  if (std::isnan(value)) return "nan";
  std::array<char, 32> text{};
  const bool plain = std::abs(value) >= 1e-4 && std::abs(value) < 1e15;
  char *last = text.data() + text.size();
  return {text.data(), plain ? std::to_chars(text.data(), last, value, std::chars_format::fixed).ptr
                             : std::to_chars(text.data(), last, value).ptr};
}

std::string rounded(double value) {
  std::array<char, 32> text{};
  const char *end =
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::scientific, 1)
          .ptr;
  std::from_chars(text.data(), end, value);
  return to_text(value);
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char &c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\f\v";
  const size_t first = text.find_first_not_of(kBlanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) - first + 1);
}

std::string join(const std::vector<std::string_view> &words, std::string_view separator) {
  std::string text;
  for (const auto word : words) {
    if (!text.empty()) text += separator;
    text += word;
  }
  return text;
}

std::string quote(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string result = "'";
  for (const char c : text.substr(0, kLongestQuote)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= ' ' && byte <= '~') {
      result += c;
    } else {
      result += {'\\', 'x', kDigits[byte / 16], kDigits[byte % 16]};
    }
  }
  return result + (text.size() > kLongestQuote ? "...'" : "'");
}

std::string_view nearest(std::string_view word, const std::vector<std::string_view> &candidates) {
  const std::string key = lowercase(word.substr(0, kLongestQuote));
  return *std::min_element(candidates.begin(), candidates.end(), [&](auto a, auto b) {
    return edit_distance(key, a) < edit_distance(key, b);
  });
}

}  // namespace wk
