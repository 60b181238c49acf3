// What the units in a label say.
#include <cstdlib>

#include "fields/reading/label_words.hpp"

using namespace label_words;

Units units_in(const std::string &text) {
  Units units;
  const std::string plain = spelled_out(text);
  const Words words = words_of(plain);
  for (const std::string &word : words) {
    units.known &= add_unit(word, units) || is_count(word) || base_of(word) != 0 ||
                   among(word, kQualifiers) || among(word, " pi 2pi ");
  }
  units.inverse |= contains(plain, "/") || contains(plain, "-1") || contains(plain, "-2") ||
                   any_among(words, " per inverse inv reciprocal ");
  return units;
}

Band band_in(const std::string &text) {
  const std::string plain = spelled_out(text);
  Band band;
  std::vector<int> signs{1};  // of the powers within each open bracket
  bool divides = false;
  for (size_t at = std::min(plain.find_first_of("(["), plain.size()); at < plain.size();) {
    const size_t end =
        std::min(plain.find_first_not_of("abcdefghijklmnopqrstuvwxyz", at), plain.size());
    const int sign = divides ? -signs.back() : signs.back();
    if (end == at) {
      const char mark = plain[at++];
      if (mark == '(' || mark == '[') {
        const size_t close = std::min(plain.find_first_of(")]", at), plain.size() - 1);
        const bool inverted =
            plain.compare(close + 1, 2, "-1") == 0 || plain.compare(close + 1, 3, "^-1") == 0;
        signs.push_back(inverted ? -sign : sign);
        divides = false;
      }
      if ((mark == ')' || mark == ']') && signs.size() > 1) signs.pop_back();
      divides |= mark == '/';
      continue;
    }
    const std::string word = plain.substr(at, end - at);
    const size_t digits = std::min(plain.find_first_not_of("^{", end), plain.size());
    const long stated = plain[digits] == ' ' ? 0 : std::strtol(&plain[digits], nullptr, 10);
    const bool above = (sign > 0) == (stated >= 0);
    Units unit;
    add_unit(word, unit);
    if (unit.seconds > 0 && above) band.seconds = unit.seconds;
    if (unit.radians && !above) band.radians += stated == 2 || stated == -2 ? 2 : 1;
    if (unit.radians && !above && signs.back() < 0) {
      const Words rest = words_of(plain.substr(end, plain.find_first_of(")]", end) - end));
      Units next;
      band.angular |= !rest.empty() && add_unit(rest[0], next) && (next.length || next.seconds > 0);
    }
    divides = word == "per";
    at = end;
  }
  return band;
}
