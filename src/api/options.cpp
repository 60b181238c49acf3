#include "api/options.hpp"

#include <algorithm>

#include "solver/settings.hpp"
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
  const bool odd = (spec.flags & OptionSpec::kEven) != 0 && std::fmod(value, 2) != 0;
  if (low_enough && high_enough && !odd) return;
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
  dispersion_ = std::move(dispersion);
}

void Options::set_kernel(std::function<double(double, double, double)> kernel) {
  set(require_option("kernel"), std::string_view("custom"));
  kernel_ = std::move(kernel);
}

Options::Value Options::get(const OptionSpec &spec) const {
  if (const auto found = values_.find(spec.name); found != values_.end()) return found->second;
  return parse_value(spec, !spec.other_initial.empty() && holds(spec.other_if) ? spec.other_initial
                                                                               : spec.initial);
}

bool Options::holds(const Condition &condition) const {
  if (condition.option.empty()) return true;
  const std::string value = value_text(get(require_option(condition.option)));
  return std::find(condition.values.begin(), condition.values.end(), value) !=
         condition.values.end();
}

// The option, nearest the root, whose value keeps this one from acting.
const OptionSpec *Options::blocker(const OptionSpec &spec) const {
  if (spec.acts_if.option.empty()) return nullptr;
  const OptionSpec &parent = require_option(spec.acts_if.option);
  if (const OptionSpec *above = blocker(parent)) return above;
  return holds(spec.acts_if) ? nullptr : &parent;
}

std::string Options::line(const OptionSpec &spec) const {
  return concat(spec.name, " = ", value_text(get(spec)));
}

std::string Options::text(unsigned without_flags) const {
  std::string result;
  for (const OptionSpec &spec : option_table()) {
    if (blocker(spec) == nullptr && (spec.flags & without_flags) == 0) result += line(spec) + '\n';
  }
  return result;
}

void Options::check_all_act() const {
  for (const OptionSpec &spec : option_table()) {
    const OptionSpec *other = given(spec.name) ? blocker(spec) : nullptr;
    // Stating the default of that very situation, as in filter = none, is no conflict.
    if (other == nullptr || value_text(get(spec)) == spec.other_initial) continue;
    fail(WK_ERR_CONFLICT, line(spec), " has no effect with ", line(*other), "; leave out ",
         spec.name, ", or change ", other->name);
  }
  if (given("beta") && !given("c2")) {
    fail(WK_ERR_CONFLICT, line(require_option("beta")),
         " has no effect while c2 is at its default of 0; leave out beta, or set c2");
  }
}

void Options::check_medium() const {
  const auto dispersion = get<std::string_view>("dispersion");
  const auto kernel = get<std::string_view>("kernel");
  const auto dim = get<std::int64_t>("dim");
  if (dispersion == "custom" && !dispersion_) {
    fail(WK_ERR_CONFLICT, "dispersion = custom has no function; call wk_options_set_dispersion");
  }
  if (kernel == "custom" && !kernel_) {
    fail(WK_ERR_CONFLICT, "kernel = custom has no function; call wk_options_set_kernel");
  }
  // The host answers for its own dispersion.
  const bool three_halves =
      dispersion == "power" && get<double>("alpha") == 1.5 && get<double>("c2") == 0;
  if (kernel == "capillary" && (dim != 2 || !(three_halves || dispersion == "custom"))) {
    fail(WK_ERR_CONFLICT, "kernel = capillary describes surface waves with omega = k^1.5; set ",
         "dim = 2, dispersion = power, alpha = 1.5 and c2 = 0");
  }
  if (kernel == "bogoliubov" && (dim != 3 || dispersion == "power")) {
    fail(WK_ERR_CONFLICT, "kernel = bogoliubov describes a 3D condensate; set dim = 3 and ",
         "dispersion = bogoliubov");
  }
}

Settings Options::settings() const {
  check_all_act();
  check_medium();
  const auto real = [&](std::string_view name) { return get<double>(name); };
  const auto word = [&](std::string_view name) { return std::string(get<std::string_view>(name)); };
  // The enumerations list their kinds in the table's order.
  const auto position = [&](std::string_view name) {
    const auto &choices = require_option(name).choices;
    return std::find(choices.begin(), choices.end(), word(name)) - choices.begin();
  };
  const Grid grid(static_cast<int>(get<std::int64_t>("dim")), get<std::int64_t>("points"),
                  real("radius"));
  const Medium medium{
      {static_cast<Dispersion::Kind>(position("dispersion")), real("c1"), real("alpha"), real("c2"),
       real("beta"), dispersion_},
      {static_cast<Kernel::Kind>(position("kernel")), real("rho"), real("strength"), kernel_},
      word("equation") == "three_wave" ? 0.0 : 1.0};
  return {grid,
          medium,
          Mask(static_cast<Mask::Kind>(position("dealias")), real("dealias_fraction"), grid),
          {word("filter") == "none" ? 0 : real("filter_strength"), real("filter_order"),
           real("filter_cutoff")},
          word("scheme") == "conservative",
          real("s_max"),
          word("method"),
          word("integrator"),
          word("simd"),
          real("dt"),
          real("rtol"),
          real("atol"),
          static_cast<int>(get<std::int64_t>("threads")),
          static_cast<double>(get<std::int64_t>("memory_limit"))};
}

}  // namespace wk
