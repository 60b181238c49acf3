#include "base/text.hpp"

#include <algorithm>
#include <array>

namespace {

void append_utf8(std::string &text, unsigned code) {
  const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(tail == 0 ? code : (0xff80U >> tail | code >> (6 * tail)) & 0xffU);
  for (unsigned i = tail; i > 0; --i)
    text += static_cast<char>(0x80U | (code >> (6 * (i - 1)) & 0x3fU));
}

std::string from_utf16(const std::string &bytes, bool big_endian) {
  const auto unit = [&](size_t i) -> unsigned {
    return static_cast<unsigned char>(bytes[i + (big_endian ? 0 : 1)]) * 256U +
           static_cast<unsigned char>(bytes[i + (big_endian ? 1 : 0)]);
  };
  std::string text;
  for (size_t i = 0; i < bytes.size(); i += 2) {
    unsigned code = unit(i);
    if (code >> 10U == 0x36 && i + 2 < bytes.size() && unit(i + 2) >> 10U == 0x37) {
      i += 2;
      code = 0x10000 + ((code & 0x3ffU) << 10U | (unit(i) & 0x3ffU));
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string decode(std::string text, const std::string &source) {
  if (const size_t zero = text.find('\0'); zero != kNone && text.size() % 2 == 0) {
    // Without a mark, the zero bytes of ASCII letters give the byte order away.
    std::array<size_t, 2> zeros{};
    for (size_t i = 0; i < text.size(); ++i) zeros[i % 2] += text[i] == 0 ? 1 : 0;
    const bool marked = text.rfind("\xfe\xff", 0) == 0 || text.rfind("\xff\xfe", 0) == 0;
    if (marked || 8 * (zeros[0] + zeros[1]) > text.size()) {
      text = from_utf16(text, marked ? text[0] == '\xfe' : zeros[0] > zeros[1]);
    }
  }
  if (text.find('\0') != kNone) {
    throw Failure(source + ": this is not a text file in UTF-8 or UTF-16; save it as UTF-8");
  }
  // Byte-order marks and no-break spaces, which editors do not show, count as blanks.
  const std::pair<std::string_view, char> replacements[] = {
      {"\xef\xbb\xbf", ' '}, {"\xc2\xa0", ' '}, {"\r\n", '\n'}, {"\r", '\n'}};
  std::string plain;
  for (size_t i = 0; i < text.size();) {
    const auto *match = std::find_if(
        std::begin(replacements), std::end(replacements),
        [&](const auto &rule) { return text.compare(i, rule.first.size(), rule.first) == 0; });
    plain += match != std::end(replacements) ? match->second : text[i];
    i += match != std::end(replacements) ? match->first.size() : 1;
  }
  return plain;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\f\v";
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kBlanks)));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::string lowercase(std::string text) {
  for (char &c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

std::string in_quotes(std::string_view text) {
  std::string shown(text.substr(0, 60));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return "'" + shown + (text.size() > shown.size() ? "...'" : "'");
}

std::string join(const std::vector<std::string> &words, const std::string &separator) {
  std::string text;
  for (const std::string &word : words) text += (text.empty() ? "" : separator) + word;
  return text;
}

std::string to_text(double value, int digits) {
  std::array<char, 32> text{};
  char *last = text.data() + text.size();
  return {text.data(),
          digits == 0
              ? std::to_chars(text.data(), last, value).ptr
              : std::to_chars(text.data(), last, value, std::chars_format::general, digits).ptr};
}
