#include "case/case_text.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>
#include <map>
#include <sstream>

namespace {

constexpr size_t kLongestFile = 1000000;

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
    size_t comment = value.find_first_of("#!");
    const bool formula = entry.name.find("_formula") != kNone;  // where != compares
    while (formula && comment != kNone && value.substr(comment, 2) == "!=")
      comment = value.find_first_of("#!", comment + 1);
    value = value.substr(0, comment);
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
