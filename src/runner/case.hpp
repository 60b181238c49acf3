// A case: the library's options, and the keys that say what to run with them.
#pragma once

#include <map>

#include "medium_formulas.hpp"
#include "schedule.hpp"

struct CaseKey {
  enum Kind { kPositive, kNotNegative, kNumbers, kTimes, kEnd, kRange, kChoice, kText };

  const char *name;
  Kind kind;
  const char *initial;  // "" if there is no default
  // The key acts only if one of `parents` is given, or if `values` lists any, has one of those.
  std::vector<std::string> parents;
  std::vector<std::string> values;
  const char *meaning;
  std::vector<std::string> choices = {};
  std::vector<std::string> unless = {};  // keys that keep this one from acting
  bool optional = false;  // whether it may be left out while its parent acts, with no default
  bool physics = true;    // whether a resumed run must keep it
};

const std::vector<CaseKey> &case_keys();

class Case {
 public:
  // An override replaces the entry of the same name. Everything is checked here, except what
  // needs a solver.
  Case(const std::vector<Entry> &entries, const std::vector<Entry> &overrides, std::string path);

  const std::string &path() const { return path_; }
  const wk_options *options() const { return options_.get(); }

  bool given(const std::string &name) const { return entries_.count(name) != 0; }
  bool acts(const std::string &name) const;
  Entry entry(const std::string &name) const;  // as given, or else the default
  std::string choice(const std::string &name) const { return lowercase(entry(name).value); }
  double number(const std::string &name) const { return parse_numbers(entry(name))[0]; }

  const Schedule &schedule() const { return schedule_; }
  bool forced() const;

  // The keys that act and shape the solution, as `name = value` lines.
  std::string text() const;

 private:
  void add(const Entry &entry);

  std::string path_;
  OptionsOwner options_ = make_options();
  std::map<std::string, Entry> entries_;
  Schedule schedule_;
  std::unique_ptr<MediumFormulas> formulas_;
};
