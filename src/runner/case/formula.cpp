#include "case/formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

#include "base/mesh.hpp"

namespace {

constexpr size_t kLongest = 2000;
constexpr size_t kDeepest = 32;

// muparser's optimiser stays off: it regroups sums and products, which loses digits, and folds
// 0.5 && 1 to 0. Its one real gain is in squares, so powers get an operator of their own.
constexpr char kPowerSign = '~';
double power(double x, double y) { return y == 2 ? x * x : std::pow(x, y); }

// The same on every version of muparser, whose own list and whose log have changed.
constexpr std::pair<const char *, double (*)(double)> kOfOne[] = {
    {"abs", std::fabs},    {"sqrt", std::sqrt},
    {"cbrt", std::cbrt},   {"exp", std::exp},
    {"expm1", std::expm1}, {"log", std::log},
    {"ln", std::log},      {"log1p", std::log1p},
    {"log2", std::log2},   {"log10", std::log10},
    {"sin", std::sin},     {"cos", std::cos},
    {"tan", std::tan},     {"asin", std::asin},
    {"acos", std::acos},   {"atan", std::atan},
    {"sinh", std::sinh},   {"cosh", std::cosh},
    {"tanh", std::tanh},   {"erf", std::erf},
    {"erfc", std::erfc},   {"floor", std::floor},
    {"ceil", std::ceil},   {"sign", [](double x) { return x > 0 ? 1 : x < 0 ? -1 : x; }}};
constexpr std::pair<const char *, double (*)(double, double)> kOfTwo[] = {
    {"pow", power}, {"hypot", std::hypot}, {"atan2", std::atan2}};

// Unlike fmin and fmax, these hide no NaN.
template <bool kLargest>
double extreme(const double *values, int count) {
  double best = count > 0 ? values[0] : NAN;
  for (int i = 1; i < count; ++i) {
    if (std::isnan(values[i]) || (kLargest ? values[i] > best : values[i] < best)) best = values[i];
  }
  return best;
}

struct Comparison {
  std::string_view sign;
  bool (*holds)(double, double);
};
constexpr Comparison kComparisons[] = {{"<=", [](double a, double b) { return a <= b; }},
                                       {">=", [](double a, double b) { return a >= b; }},
                                       {"==", [](double a, double b) { return a == b; }},
                                       {"!=", [](double a, double b) { return a != b; }},
                                       {"<", [](double a, double b) { return a < b; }},
                                       {">", [](double a, double b) { return a > b; }}};

// Its arguments are a chain's terms, and between them the rows of their comparisons.
double chain(const double *values, int count) {
  for (int i = 1; i < count; i += 2) {
    if (!kComparisons[static_cast<size_t>(values[i])].holds(values[i - 1], values[i + 1])) return 0;
  }
  return 1;
}

// muparser reads a < b < c as (a < b) < c. This makes it a call of chain(), in a valid formula. It
// reads from `at` up to the bracket that closes, or to the end.
std::string with_chains(std::string_view text, size_t &at) {
  std::string done;
  std::string plain;   // since the last operator that binds less than a comparison
  std::string listed;  // the same, as arguments
  int comparisons = 0;
  for (;;) {
    const char c = at < text.size() ? text[at] : ')';
    const auto *found =
        std::find_if(std::begin(kComparisons), std::end(kComparisons),
                     [&](const auto &row) { return text.substr(at, row.sign.size()) == row.sign; });
    at += found != std::end(kComparisons) ? found->sign.size() : 1;
    if (found != std::end(kComparisons)) {
      ++comparisons;
      plain += found->sign;
      listed += "," + std::to_string(found - std::begin(kComparisons)) + ",";
    } else if (std::string_view("),?:&|").find(c) != std::string::npos) {
      done += comparisons > 1 ? "chain(" + listed + ")" : plain;
      if (c == ')') return done;
      done += c;
      plain = listed = "";
      comparisons = 0;
    } else {
      const std::string piece = c == '(' ? c + with_chains(text, at) + ')' : std::string(1, c);
      plain += piece;
      listed += piece;
    }
  }
}

// Two things that muparser refuses: a blank before a function's bracket, and signs in a row.
void close_up(std::string &text) {
  const auto sign = [](char c) { return c == '+' || c == '-'; };
  size_t last = std::string::npos;  // that is no blank
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ' ' || text[i] == '\t') continue;
    const char before = last < i ? text[last] : ' ';
    if (sign(text[i]) && sign(before)) {
      text[last] = std::exchange(text[i], ' ') == before ? '+' : '-';
    } else if (text[i] == '(' && std::isalnum(static_cast<unsigned char>(before)) != 0) {
      std::swap(text[++last], text[i]);
    } else {
      last = i;
    }
  }
}

bool letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_'; }

}  // namespace

Formula::Formula(const Entry &entry, std::vector<std::string> variables)
    : entry_(entry),
      variables_(std::move(variables)),
      values_(variables_.size(), 1.0),
      parser_(std::make_unique<mu::Parser>()) {
  const std::string text = normalised();
  try {
    parser_->EnableOptimizer(false);
    parser_->DefineOprt({kPowerSign}, power, mu::prPOW, mu::oaRIGHT);
    parser_->ClearFun();
    parser_->ClearConst();
    parser_->DefineConst("pi", kPi);
    for (const auto &[name, function] : kOfOne) parser_->DefineFun(name, function);
    for (const auto &[name, function] : kOfTwo) parser_->DefineFun(name, function);
    parser_->DefineFun("min", extreme<false>);
    parser_->DefineFun("max", extreme<true>);
    for (size_t i = 0; i < variables_.size(); ++i) parser_->DefineVar(variables_[i], &values_[i]);
    parser_->SetExpr(text);
    parser_->Eval();
    const mu::varmap_type used = parser_->GetUsedVar();
    for (const std::string &name : variables_) used_.push_back(used.count(name) != 0);
    size_t start = 0;
    parser_->DefineFun("chain", chain);
    parser_->SetExpr(with_chains(text, start));
    parser_->Eval();
  } catch (const mu::ParserError &error) {
    const std::string &token = error.GetToken();
    std::string cause = error.GetMsg();
    cause = lowercase(cause.substr(0, std::min({cause.find(" found at"), cause.find(" at position"),
                                                cause.find(" at expression")})));
    std::replace(cause.begin(), cause.end(), kPowerSign, '^');
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && !token.empty() && letter(token[0])) {
      cause = "unknown name " + in_quotes(token) + ", or a function without its bracket";
    }
    refuse(error.GetPos() < 0 ? text.size() : error.GetPos(), cause);
  }
}

Formula::~Formula() = default;

double Formula::evaluate() const {
  try {
    return parser_->Eval();
  } catch (const mu::ParserError &) {
    return NAN;
  }
}

void Formula::refuse(size_t position, const std::string &cause) const {
  std::vector<std::string> functions{"min", "max"};
  for (const auto &row : kOfOne) functions.emplace_back(row.first);
  for (const auto &row : kOfTwo) functions.emplace_back(row.first);
  position = std::min(position, entry_.value.size());
  entry_.refuse(
      entry_.name + ", at position " + std::to_string(position + 1) + " (" +
      (position < entry_.value.size() ? in_quotes(entry_.value.substr(position, 12)) : "its end") +
      "): " + cause + ". The known names are " + join(variables_, ", ") +
      " and pi, and the functions " + join(functions, ", "));
}

// In muparser's spelling, with every name and number in its place. It refuses what muparser would
// take in a sense that no user means: an assignment, and a list of results.
std::string Formula::normalised() const {
  std::string text = lowercase(entry_.value);
  if (text.size() > kLongest)
    refuse(kLongest, "a formula may have " + std::to_string(kLongest) + " characters");
  std::vector<size_t> open;
  bool in_name = false;
  for (size_t i = 0; i < text.size(); ++i) {
    char &c = text[i];
    const char before = i > 0 ? text[i - 1] : ' ';
    const char after = text[i + 1];
    if (c == 'd' && !in_name && (digit(before) || before == '.'))
      c = 'e';  // Fortran's exponent letter
    in_name = letter(c) || (in_name && digit(c));
    if (c == '*' && after == '*') text.replace(i, 2, "^ ");
    if (c == '(') open.push_back(i);
    if (open.size() > kDeepest)
      refuse(i, "brackets may nest " + std::to_string(kDeepest) + " deep");
    if (c == ')' && open.empty()) refuse(i, "this bracket was never opened");
    if (c == ')') open.pop_back();
    if (c == ',' && open.empty())
      refuse(i, "a comma belongs between a function's arguments; write a decimal point");
    if (c == '=' && after != '=' && std::string_view("<>=!").find(before) == std::string::npos)
      refuse(i, "write == to compare");
    if ((c == '&' || c == '|') && before != c && after != c)
      refuse(i, "write && for and, || for or, and abs() for a modulus");
    if (!in_name && !digit(c) &&
        std::string_view(" \t.,+-*/^()<>=!&|?:").find(c) == std::string::npos) {
      refuse(i, "this character has no meaning in a formula");
    }
  }
  if (!open.empty()) refuse(open.back(), "this bracket is never closed");
  std::replace(text.begin(), text.end(), '^', kPowerSign);
  close_up(text);
  return text;
}
