#include "api/options.hpp"

#include <algorithm>

#include "support/error.hpp"

namespace wk {
namespace {

std::string value_text(const Options::Value &value) {
  return std::visit([](auto part) { return concat(part); }, value);
}

std::string_view checked_choice(const OptionSpec &spec, std::string_view word) {
  const auto found = std::find(spec.choices.begin(), spec.choices.end(), lowercase(trim(word)));
  if (found != spec.choices.end()) return *found;
  fail(WK_ERR_VALUE, spec.name, " cannot be ", quote(word), "; did you mean '",
       nearest(word, spec.choices), "'? The choices are ", spec.range_text());
}

void check_range(const OptionSpec &spec, double value) {
  const bool low_enough = std::isfinite(value) && value <= spec.high;
  const bool high_enough =
      (spec.flags & OptionSpec::kAboveLow) != 0 ? value > spec.low : value >= spec.low;
  const bool listed = spec.choices.empty() ||
                      std::count(spec.choices.begin(), spec.choices.end(), concat(value)) > 0;
  if (low_enough && high_enough && listed) return;
  fail(WK_ERR_VALUE, spec.name, " = ", value,
       std::isfinite(value) ? " is out of range" : " is not finite", "; it must be ",
       spec.range_text());
}

}  // namespace

void Options::set(const OptionSpec &spec, Value value) {
  if (const auto *whole = std::get_if<std::int64_t>(&value);
      whole != nullptr && spec.type == OptionSpec::kReal) {
    value = static_cast<double>(*whole);
  }
  if (value.index() != static_cast<size_t>(spec.type)) {
    constexpr const char *kKinds[] = {"an integer", "a real number", "a string"};
    constexpr const char *kSetters[] = {"int", "real", "string"};
    fail(WK_ERR_VALUE, spec.name, " takes ", kKinds[spec.type], " (", spec.range_text(), "), not ",
         kKinds[value.index()], "; use wk_options_set_", kSetters[spec.type],
         " or wk_options_parse");
  }
  if (spec.type == OptionSpec::kChoice) {
    value = checked_choice(spec, std::get<std::string_view>(value));
  } else {
    check_range(spec, spec.type == OptionSpec::kReal
                          ? std::get<double>(value)
                          : static_cast<double>(std::get<std::int64_t>(value)));
  }
  values_.insert_or_assign(spec.name, value);
}

void Options::set_dispersion(std::function<double(double)> dispersion) {
  set(require_option("dispersion"), std::string_view("custom"));
  host_.dispersion = std::move(dispersion);
  host_.vector_dispersion = nullptr;
}

void Options::set_vector_dispersion(std::function<double(const double *)> dispersion) {
  set_dispersion(nullptr);
  host_.vector_dispersion = std::move(dispersion);
}

void Options::set_kernel(std::function<double(double, double, double)> kernel) {
  set(require_option("kernel"), std::string_view("custom"));
  host_.kernel = std::move(kernel);
  host_.vector_kernel = nullptr;
}

void Options::set_vector_kernel(
    std::function<double(const double *, const double *, const double *)> kernel) {
  set_kernel(nullptr);
  host_.vector_kernel = std::move(kernel);
}

void Options::set_quartet_kernel(std::function<double(const std::array<double, 4> &)> kernel) {
  set(require_option("quartet_kernel"), std::string_view("custom"));
  host_.quartet_kernel = std::move(kernel);
}

Options::Value Options::get(const OptionSpec &spec) const {
  if (const auto found = values_.find(spec.name); found != values_.end()) return found->second;
  const std::string_view initial = default_of(spec);
  const bool borrowed = spec.type != OptionSpec::kChoice && initial[0] >= 'a';
  return borrowed ? get(require_option(initial)) : parse_value(spec, initial);
}

std::string_view Options::default_of(const OptionSpec &spec) const {
  for (const auto &[value, condition] : spec.other_initials) {
    if (holds(condition)) return value;
  }
  return spec.initial;
}

bool Options::holds(const Condition &condition) const {
  const std::string value = value_text(get(require_option(condition.option)));
  return std::find(condition.values.begin(), condition.values.end(), value) !=
         condition.values.end();
}

// The option, nearest the root, whose value keeps this one from acting.
const OptionSpec *Options::blocker(const OptionSpec &spec) const {
  for (const Condition &condition : spec.acts_if) {
    const OptionSpec &parent = require_option(condition.option);
    if (const OptionSpec *above = blocker(parent)) return above;
    if (!holds(condition)) return &parent;
  }
  return nullptr;
}

std::string Options::line(const OptionSpec &spec) const {
  return concat(spec.name, " = ", value_text(get(spec)));
}

std::string Options::text(unsigned without_flags) const {
  std::string result;
  for (const OptionSpec &spec : option_table()) {
    const bool quiet = (spec.flags & OptionSpec::kQuiet) != 0 &&
                       value_text(get(spec)) == spec.initial && default_of(spec) == spec.initial;
    if (!quiet && blocker(spec) == nullptr && (spec.flags & without_flags) == 0)
      result += line(spec) + '\n';
  }
  return result;
}

void Options::check_all_act() const {
  for (const OptionSpec &spec : option_table()) {
    const OptionSpec *other = given(spec.name) ? blocker(spec) : nullptr;
    // Stating the default of that very situation, as in filter = none, is no conflict.
    if (other == nullptr ||
        (default_of(spec) != spec.initial && get(spec) == parse_value(spec, default_of(spec))))
      continue;
    fail(WK_ERR_CONFLICT, line(spec), " has no effect with ", line(*other), "; leave out ",
         spec.name, ", or change ", other->name);
  }
  if (given("beta") && !given("c2")) {
    fail(WK_ERR_CONFLICT, line(require_option("beta")),
         " has no effect while c2 is at its default of 0; leave out beta, or set c2");
  }
}

Medium Options::medium() const {
  check_collisions(*this);
  check_all_act();
  return make_medium(*this, host_);
}

}  // namespace wk
