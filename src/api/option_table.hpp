// Every option's name, type, default, range and meaning. The table drives checking, parsing,
// listing and the options page of the docs.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace wk {

// Holds if `option` has one of these values. An empty option always holds.
struct Condition {
  std::string_view option;
  std::vector<std::string_view> values;
};

struct OptionSpec {
  enum Type { kInteger, kReal, kChoice };
  enum Flag : unsigned {
    kAboveLow = 1,  // the lower bound itself is out of range
    kEven = 2,
    kPerRank = 4,  // says how to compute, not what: ranks may differ in it
  };

  const char *type_name() const;
  std::string range_text() const;
  std::string default_text() const;
  std::string meaning_text() const;

  std::string_view name;
  Type type;
  std::string_view initial;
  double low, high;
  unsigned flags;
  std::vector<std::string_view> choices;
  std::string_view meaning;
  Condition acts_if;
  // Where this holds, the default is `other_initial`.
  Condition other_if;
  std::string_view other_initial;
};

const std::vector<OptionSpec> &option_table();

// Null if there is no such option. Letter case and surrounding blanks are ignored.
const OptionSpec *find_option(std::string_view name);
// Fails, and suggests the nearest name, if there is no such option.
const OptionSpec &require_option(std::string_view name);

}  // namespace wk
