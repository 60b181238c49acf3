// The words of a label, and those among them that are units.
#pragma once

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <string_view>
#include <vector>

#include "base/mesh.hpp"
#include "fields/reading/label.hpp"

namespace label_words {

using Words = std::vector<std::string>;
constexpr size_t kNowhere = std::string::npos;

inline bool contains(const std::string &text, const char *part) {
  return text.find(part) != kNowhere;
}

// Whether the word is in a list that has a blank on either side of each.
inline bool among(const std::string &word, const char *list) {
  return std::string_view(list).find(" " + word + " ") != kNowhere;
}

inline bool any_among(const Words &words, const char *list) {
  return std::any_of(words.begin(), words.end(), [&](auto &word) { return among(word, list); });
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = text.find(from, at)) != kNowhere; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

// In lower case and ASCII. A lone byte is a degree sign in Latin-1.
inline std::string spelled_out(const std::string &text) {
  constexpr std::pair<const char *, const char *> kSigns[] = {
      {"10⁻", "10^-"}, {"10¹", "10^1"},   {"10²", "10^2"}, {"³", "^3"},    {"⁴", "^4"},
      {"⁵", "^5"},     {"⁶", "^6"},       {"⁹", "^9"},     {"×", " x "},   {"·", "*"},
      {"√", "sqrt "},  {"MHz", "megahz"}, {"ω", "omega"},  {"Ω", "omega"}, {"θ", "theta"},
      {"φ", "phi"},    {"λ", "lambda"},   {"ν", "nu"},     {"σ", "sigma"}, {"π", "pi"},
      {"µ", "u"},      {"μ", "u"},        {"°", " deg "},  {"º", " deg "}, {"⁻", "-"},
      {"−", "-"},      {"¹", "1"},        {"²", "^2"},     {"₁₀", "10"},   {"\xb0", " deg "}};
  std::string result = text;
  for (const auto &[sign, letters] : kSigns) result = replaced(result, sign, letters);
  result = replaced(replaced(lowercase(result), "log_10", "log10"), "log_{10}", "log10");
  return replaced(replaced(result, "**", "^"), "^-^", "^-");
}

inline Words words_of(const std::string &text) {
  Words words(1);
  for (const unsigned char c : text) {
    if (std::isalnum(c) != 0) words.back() += static_cast<char>(c);
    if (std::isalnum(c) == 0 && !words.back().empty()) words.emplace_back();
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

constexpr const char *kQualifiers =
    " sea surface wave waves the of in per inverse inv reciprocal angular circular radial centre "
    "center central bin band from to toward towards coming going propagation nautical true compass "
    "north east clockwise anticlockwise counterclockwise cartesian meteorological oceanographic ";

// Adds a word such as "hz" or "m2" to the units, if it is one.
inline bool add_unit(std::string word, Units &units) {
  static const std::map<std::string, double> hertz{
      {"hz", 1},    {"hertz", 1},    {"cps", 1},   {"mhz", 1e-3}, {"cph", 1.0 / 3600},
      {"khz", 1e3}, {"megahz", 1e6}, {"ghz", 1e9}, {"thz", 1e12}, {"cpd", 1.0 / 86400}};
  static const std::map<std::string, double> seconds{
      {"s", 1},      {"sec", 1},  {"second", 1},  {"ms", 1e-3}, {"us", 1e-6},   {"ns", 1e-9},
      {"ps", 1e-12}, {"min", 60}, {"minute", 60}, {"hr", 3600}, {"hour", 3600}, {"day", 86400}};
  word.erase(word.find_last_not_of("0123456789") + 1);
  if (word.size() > 3 && word.back() == 's') word.pop_back();
  const auto is = [&](bool &flag, const char *list) { return among(word, list) && (flag = true); };
  if (hertz.count(word) != 0) return (units.hertz = hertz.at(word)) > 0;
  if (seconds.count(word) != 0) return (units.seconds = seconds.at(word)) > 0;
  if (among(word, " cpm cpkm cpcm ")) return units.cycles = units.length = units.inverse = true;
  return is(units.length, " m km cm mm um nm metre meter kilometre kilometer ") ||
         is(units.cycles, " cycle cyc cyclic ") || is(units.radians, " rad radian ") ||
         is(units.degrees, " deg degree degt degn ") || is(units.energy, " ev mev kev ");
}

inline bool is_count(const std::string &word) {
  return word.find_first_not_of("0123456789") == kNowhere;
}

// The base of the logarithm that a word names, or 0.
inline double base_of(const std::string &word) {
  if (among(word, " log db ")) return NAN;
  return among(word, " log10 lg ") ? 10 : word == "log2" ? 2 : word == "ln" ? std::exp(1.0) : 0;
}

}  // namespace label_words
