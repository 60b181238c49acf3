// Options from `name = value` lines.
#include <algorithm>
#include <charconv>
#include <cmath>

#include "api/options.hpp"
#include "schemes/scheme.hpp"
#include "support/error.hpp"

namespace wk {
namespace {

constexpr size_t kLongestText = 1000000;

std::string_view unquote(std::string_view text) {
  if (text.empty() || (text.front() != '"' && text.front() != '\'')) return text;
  if (text.size() < 2 || text.find(text.front(), 1) != text.size() - 1) {
    fail(WK_ERR_SYNTAX, "the value ", quote(text), " must end at its closing quote");
  }
  return trim(text.substr(1, text.size() - 2));
}

[[noreturn]] void refuse_number(const OptionSpec &spec, std::string_view text,
                                std::string_view rest) {
  if (text.find(',') != std::string_view::npos) {
    fail(WK_ERR_SYNTAX, spec.name, " = ", quote(text),
         " has a comma; write one number, with a decimal point and no separators");
  }
  if (rest.size() < text.size()) {
    fail(WK_ERR_SYNTAX, spec.name, " = ", quote(text), " has ", quote(trim(rest)),
         " after the number; remove it, or start a comment with #");
  }
  fail(WK_ERR_SYNTAX, spec.name, " = ", quote(text),
       " is not a number; write it like 2, 0.5 or 5e-4");
}

}  // namespace

Options::Value parse_value(const OptionSpec &spec, std::string_view text) {
  if (spec.type == OptionSpec::kChoice) return text;
  std::string digits = lowercase(text);
  std::replace(digits.begin(), digits.end(), 'd', 'e');  // Fortran's exponent letter
  const char *first =
      digits.data() + (digits.size() > 1 && digits[0] == '+' && digits[1] != '-' ? 1 : 0);
  const char *last = digits.data() + digits.size();

  std::int64_t whole = 0;
  if (const auto [end, error] = std::from_chars(first, last, whole);
      spec.type == OptionSpec::kInteger && error == std::errc() && end == last) {
    return whole;
  }
  double number = 0;
  const auto [end, error] = std::from_chars(first, last, number);
  if (error == std::errc::invalid_argument) refuse_number(spec, text, text);
  if (end != last) refuse_number(spec, text, text.substr(end - digits.data()));
  if (error != std::errc()) {
    fail(WK_ERR_VALUE, spec.name, " = ", quote(text), " is beyond double precision; it must be ",
         spec.range_text());
  }
  if (spec.type == OptionSpec::kReal) return number;
  if (number != std::floor(number) || std::abs(number) > 9e18) {
    fail(WK_ERR_VALUE, spec.name, " = ", quote(text), " is not a 64-bit integer; it must be ",
         spec.range_text());
  }
  return static_cast<std::int64_t>(number);
}

void Options::parse(std::string_view text) {
  if (text.size() > kLongestText) {
    fail(WK_ERR_SYNTAX, "the text is over 1 MB; pass only name = value lines");
  }
  if (text.substr(0, 2) == "\xff\xfe" || text.substr(0, 2) == "\xfe\xff") {
    fail(WK_ERR_SYNTAX, "the text is UTF-16; convert it to UTF-8");
  }
  if (text.substr(0, 3) == "\xef\xbb\xbf") text.remove_prefix(3);

  Options result = *this;
  std::map<std::string_view, int> first_line;
  const bool several_lines = text.find_first_of("\r\n") != std::string_view::npos;
  for (int number = 1; !text.empty(); ++number) {
    const size_t end = std::min(text.find_first_of("\r\n"), text.size());
    std::string_view line = text.substr(0, end);
    text.remove_prefix(std::min(text.size(), end + (text.substr(end, 2) == "\r\n" ? 2 : 1)));
    line = trim(line.substr(0, line.find_first_of("#!")));
    if (line.empty()) continue;
    try {
      const size_t equals = line.find('=');
      if (equals == std::string_view::npos || equals == 0) {
        fail(WK_ERR_SYNTAX, "expected name = value, but found ", quote(line));
      }
      const OptionSpec &spec = require_option(trim(line.substr(0, equals)));
      if (const auto [earlier, fresh] = first_line.emplace(spec.name, number); !fresh) {
        fail(WK_ERR_SYNTAX, spec.name, " was already given on line ", earlier->second,
             "; keep one");
      }
      const std::string_view value = unquote(trim(line.substr(equals + 1)));
      if (value.empty())
        fail(WK_ERR_SYNTAX, spec.name, " has no value; give one, or remove the line");
      result.set(spec, parse_value(spec, value));
    } catch (const Error &error) {
      fail(error.status(), several_lines ? concat("line ", number, ": ") : "", error.what());
    }
  }
  if (const auto line = first_line.find("points"); line != first_line.end() &&
                                                   result.word("grid") == "uniform" &&
                                                   result.integer("points") % 2 != 0) {
    fail(WK_ERR_VALUE, several_lines ? concat("line ", line->second, ": ") : "",
         odd_points(result.integer("points")));
  }
  *this = std::move(result);
}

}  // namespace wk
