// Every option's name, type, default, range and meaning. The table drives checking, parsing,
// listing and the options page of the docs.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace wk {

// Holds if `option` has one of these values.
struct Condition {
  std::string_view option;
  std::vector<std::string_view> values;
};

struct OptionSpec {
  enum Type { kInteger, kReal, kChoice };
  enum Flag : unsigned {
    kAboveLow = 1,  // the lower bound itself is out of range
    kQuiet = 2,     // option text leaves it out where it is, and defaults to, `initial`
    kPerRank = 4,   // says how to compute, not what: ranks may differ in it
  };

  const char *type_name() const;
  std::string range_text() const;
  std::string default_text() const;
  std::string meaning_text() const;

  std::string_view name;
  Type type;
  std::string_view initial;  // a value, or the name of the option whose value it takes
  double low, high;
  unsigned flags;
  std::vector<std::string_view> choices;
  std::string_view meaning;
  std::vector<Condition> acts_if;  // all must hold
  // The first whose condition holds replaces `initial`.
  std::vector<std::pair<std::string_view, Condition>> other_initials;
};

const std::vector<OptionSpec> &option_table();

// Null if there is no such option. Letter case and surrounding blanks are ignored.
const OptionSpec *find_option(std::string_view name);
// Fails, and suggests the nearest name, if there is no such option.
const OptionSpec &require_option(std::string_view name);

}  // namespace wk
