// The values that a host has given to options.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <variant>

#include "api/option_table.hpp"
#include "media/media.hpp"

namespace wk {

class Options final : public Parameters {
 public:
  // In the order of OptionSpec::Type. A choice points into the table.
  using Value = std::variant<std::int64_t, double, std::string_view>;

  // Each checks the value, and changes nothing if it is bad.
  void set(const OptionSpec &spec, Value value);
  void parse(std::string_view text);
  void set_dispersion(std::function<double(double)> dispersion);
  void set_kernel(std::function<double(double, double, double)> kernel);
  void set_vector_dispersion(std::function<double(const double *)> dispersion);
  void set_vector_kernel(
      std::function<double(const double *, const double *, const double *)> kernel);
  void set_quartet_kernel(std::function<double(const std::array<double, 4> &)> kernel);

  // The value given, or else the default.
  Value get(const OptionSpec &spec) const;

  // Lines for parse() with every option that acts, except those that have any of these flags.
  std::string text(unsigned without_flags = 0) const;

  Index integer(std::string_view name) const override { return get<std::int64_t>(name); }
  double real(std::string_view name) const override { return get<double>(name); }
  std::string_view word(std::string_view name) const override {
    return get<std::string_view>(name);
  }

  // Checks the options against each other first.
  Medium medium() const;

 private:
  template <class T>
  T get(std::string_view name) const {
    return std::get<T>(get(require_option(name)));
  }
  bool given(std::string_view name) const { return values_.count(name) != 0; }
  std::string_view default_of(const OptionSpec &spec) const;
  bool holds(const Condition &condition) const;
  const OptionSpec *blocker(const OptionSpec &spec) const;
  std::string line(const OptionSpec &spec) const;
  void check_all_act() const;

  std::map<std::string_view, Value> values_;
  HostFunctions host_;
};

// Reads one value as its option's type, without checking the range.
Options::Value parse_value(const OptionSpec &spec, std::string_view text);

}  // namespace wk
