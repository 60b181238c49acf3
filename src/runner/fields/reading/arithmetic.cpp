#include "fields/reading/arithmetic.hpp"

#include <regex.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <new>
#include <vector>

#include "base/mesh.hpp"

namespace {

using Groups = std::vector<std::string>;

// POSIX's, since std::regex overflows the stack on a long text.
class Pattern {
 public:
  explicit Pattern(const std::string &pattern) {
    if (regcomp(&regex_, pattern.c_str(), REG_EXTENDED) != 0) throw std::bad_alloc();
  }
  Pattern(const Pattern &) = delete;
  Pattern &operator=(const Pattern &) = delete;
  ~Pattern() { regfree(&regex_); }

  // The match and its groups, or nothing.
  Groups find(const std::string &text) const {
    constexpr size_t kLongestLabel = 256;  // of a label; the search is quadratic in the length
    std::array<regmatch_t, 16> at{};
    if (text.size() > kLongestLabel || regexec(&regex_, text.c_str(), at.size(), at.data(), 0) != 0)
      return {};
    Groups groups;
    for (const auto &[from, to] : at)
      groups.push_back(from < 0 ? "" : text.substr(from, to - from));
    return groups;
  }
  bool in(const std::string &text) const { return !find(text).empty(); }

 private:
  regex_t regex_{};
};

// Neither has a group, so that either can stand within one.
std::string power_of_ten() {
  return R"(10\^[-+]?[0-9]+|10\^[({][-+]?[0-9]+[)}]|[0-9.]+e[-+]?[0-9]+)";
}
std::string number() { return power_of_ten() + "|[0-9]*[.]?[0-9]+|pi"; }

double value_of(const std::string &text) {
  if (text == "pi") return kPi;
  if (text.rfind("10^", 0) != 0) return std::strtod(text.c_str(), nullptr);
  return std::pow(10.0, std::strtod(&text[text.find_first_not_of("({", 3)], nullptr));
}

bool is_range(const std::string &text) {
  static const Pattern range(R"(([0-9]|pi) *(to|\.\.+|,|<|<=|-|–) *[-+]?(pi|2 ?pi|180|360))");
  return range.in(text);
}

}  // namespace

Factor take_factor(std::string &text) {
  // Each has three groups: what stands before the factor, the factor, and what follows.
  static const Pattern unit("^([^=]*[[(] *|[^=]*units of )(" + power_of_ten() +
                            "|pi)([])/].*|[ *]+[a-z1].*|)$");
  static const Pattern divisor("^([^[(/=]*[a-z][^[(/=]*)/ *(" + number() +
                               ")( *[[(].*| +[^p ].*|)$");
  static const Pattern after("^([^[(=]*[a-z][^[(=]*)[*] *(" + number() + ")( *[[(].*|)$");
  static const Pattern before("^()(" + number() + ") *[*] *([a-oq-z].*)$");
  static const Pattern left(
      "(^|[^=<>~ a-z0-9.+_-]|[^=<>~ ] +|(^|[^a-z])x)(" + power_of_ten() +
      ")|(^|[^a-z])x *10+([^0-9]|$)|[*] *10+([^0-9]|$)|[[(] *(1000+|0[.]0+1)[]) ]");
  static const Pattern logarithm("(^|[^a-z])(log|ln|lg)");
  static const Pattern multiple_of_log("^[0-9]+ *(log|ln|lg)");
  static const Pattern times("([*]| x) *[[(] *$");
  Factor factor;
  if (text.find_first_of("0123456789") == std::string::npos && text.find("pi") == std::string::npos)
    return factor;
  for (const Pattern *form : {&unit, &divisor, &after, &before}) {
    const Groups parts = form->find(text);
    if (parts.empty() || (form == &unit && is_range(text))) continue;
    const double size = value_of(parts[2]);
    factor.size *= form == &unit || form == &divisor ? size : 1 / size;
    factor.of_pi |= parts[2] == "pi";
    factor.unclear |= form == &unit ? times.in(parts[1]) : logarithm.in(text);
    text = parts[1] + (form == &unit ? "1" : "") + parts[3];
  }
  factor.unclear |= left.in(text) || multiple_of_log.in(text) || !std::isnormal(factor.size);
  return factor;
}

bool has_loose_number(const std::string &text) {
  static const Pattern loose(
      "[[(/] *([2-9]|[0-9][0-9.]+) *(/|(k?hz|rad|deg|cycles?|[kcm]?m|m?s)([^a-z]|$))|"
      "[[(] *2[ *]?pi *(/ *[alm])?[])]");
  static const Pattern spacing("bin|step|spac|resol|sector");
  return loose.in(text) && !is_range(text) && !spacing.in(text);
}

bool is_formula_in(const std::string &text, const std::string &symbols) {
  const std::string start = "(^|[^a-z0-9_])";
  const std::string end = "([^a-z0-9_]|$)";
  const std::string symbol = "(" + symbols + ")(_?k|[(][a-z_, ]*[)])?";
  const std::string other = "(k[xyzh]?|omega|(" + symbols + ")_?(0|max|eq)|max)";
  const std::string power = R"((\^[-+({]*[0-9./]+[)}]?)?)";
  const std::string outside = "^([^[(]*[^[(a-z0-9_])?";  // of the brackets that hold the units
  return Pattern(start + "(sqrt|exp|cbrt)[ (_]*" + symbol + end).in(text) ||
         Pattern("^(1 */ *" + symbol + end + "|" + symbol + R"( *\^))").in(text) ||
         Pattern(outside + symbol + "( *[*/][ (]*" + other + end + "| +" + other + R"(\^))")
             .in(text) ||
         Pattern(outside + other + power + "[ *]+" + symbol + end).in(text);
}

bool is_formula_of_k(const std::string &text) {
  static const Pattern formula(
      "(^|[^a-z_])(k[xyzh]?|omega) *[*/^]|[-*/] *(k[xyzh]?|omega)([^a-z]|$)");
  return formula.in(text);
}
