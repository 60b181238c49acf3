#include "case_text.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>
#include <map>
#include <sstream>

namespace {

constexpr size_t kLongestFile = 1000000;
constexpr size_t kNone = std::string::npos;

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\f\v";
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kBlanks)));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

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

// UTF-8, or an 8-bit code left as it is, with "\n" for every kind of line end.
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

double parse_number(const Entry &entry, const std::string &word) {
  std::string digits = lowercase(word);
  std::replace(digits.begin(), digits.end(), 'd', 'e');  // Fortran's exponent letter
  if (digits.size() > 1 && digits[0] == '+' && digits[1] != '-') digits.erase(0, 1);
  double value = 0;
  const char *last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, value);
  if (error != std::errc() || end != last || !std::isfinite(value)) {
    entry.refuse(
        entry.name + " has " + in_quotes(word) +
        ", which is not a finite number; write it like 2, 0.5 or 5e-4, and start a comment with #");
  }
  return value;
}

}  // namespace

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

std::string read_case_file(const std::string &path) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(kLongestFile + 1, 0);
  if (file) file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (!file.is_open() || file.bad())
    throw Failure("cannot read the case file " + path + ": " + std::strerror(errno));
  bytes.resize(file.gcount());
  if (bytes.size() > kLongestFile) {
    throw Failure(
        path + ": over 1 MB is too long for a case file; put arrays in HDF5, with initial = file");
  }
  return bytes;
}

Entry parse_entry(std::string_view line, const std::string &where) {
  const size_t equals = line.find_first_of("=#!");
  Entry entry{lowercase(std::string(trim(line.substr(0, equals)))), "", where};
  if (equals == kNone || line[equals] != '=' || entry.name.empty()) {
    entry.refuse("expected name = value, but found " + in_quotes(trim(line)));
  }
  std::string_view value = trim(line.substr(equals + 1));
  if (!value.empty() && (value[0] == '"' || value[0] == '\'')) {
    const size_t close = value.find(value[0], 1);
    if (close == kNone)
      entry.refuse("the value of " + in_quotes(entry.name) + " has no closing quote");
    const std::string_view rest = trim(value.substr(close + 1));
    if (!rest.empty() && rest[0] != '#' && rest[0] != '!') {
      entry.refuse(in_quotes(rest) +
                   " follows the closing quote; remove it, or start a comment with #");
    }
    value = value.substr(1, close - 1);
  } else {
    value = value.substr(0, value.find_first_of("#!"));
  }
  entry.value = trim(value);
  if (entry.value.empty())
    entry.refuse(in_quotes(entry.name) + " has no value; give one, or remove the line");
  return entry;
}

std::vector<Entry> split_entries(const std::string &bytes, const std::string &source) {
  std::vector<Entry> entries;
  std::istringstream text(decode(bytes, source));
  std::map<std::string, int> first_line;
  int number = 0;
  for (std::string line; std::getline(text, line);) {
    ++number;
    if (const std::string_view content = trim(line);
        content.empty() || content[0] == '#' || content[0] == '!')
      continue;
    const Entry &entry =
        entries.emplace_back(parse_entry(line, source + ":" + std::to_string(number)));
    if (const auto [earlier, fresh] = first_line.emplace(entry.name, number); !fresh) {
      entry.refuse(in_quotes(entry.name) + " was already given on line " +
                   std::to_string(earlier->second) + "; keep one");
    }
  }
  return entries;
}

Values parse_numbers(const Entry &entry) {
  std::string list = entry.value;
  if (list.front() == '[' && list.back() == ']') list = list.substr(1, list.size() - 2);
  Values numbers;
  std::istringstream words(list);
  for (std::string word; words >> word;) {
    if (word.back() == ',' && !words.eof()) word.pop_back();
    const auto commas = std::count(word.begin(), word.end(), ',');
    if (commas == 1 && word.back() != ',' && word.find('.') == kNone) {
      entry.refuse(
          entry.name + " has " + in_quotes(word) +
          ", which may be one number or two; write a decimal point, or a blank after the comma");
    }
    for (size_t first = 0; first <= word.size();) {
      const size_t end = std::min(word.size(), word.find(',', first));
      numbers.push_back(parse_number(entry, word.substr(first, end - first)));
      first = end + 1;
    }
  }
  if (numbers.empty()) entry.refuse(entry.name + " has an empty list; give at least one number");
  return numbers;
}
