// A case: the library's options, and the keys that say what to run with them.
#pragma once

#include <map>

#include "case_text.hpp"

struct CaseKey {
  enum Kind { kPositive, kNotNegative, kNumbers, kTimes, kChoice, kPath };

  const char *name;
  Kind kind;
  const char *initial;  // "" if there is no default
  // The key acts only if `parent` is given, or if `values` lists any, has one of those.
  const char *parent;
  std::vector<std::string> values;
  const char *meaning;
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
  Entry entry(const std::string &name) const;  // as given, or else the default
  std::string choice(const std::string &name) const { return lowercase(entry(name).value); }
  double number(const std::string &name) const { return parse_numbers(entry(name))[0]; }

  // When to take snapshots: 0 first, and the end time last.
  const Values &times() const { return times_; }
  bool forced() const {
    return given("source_power") || given("damping_low_rate") || given("damping_high_rate");
  }

  // The keys that act and shape the solution, as `name = value` lines.
  std::string text() const;

 private:
  void add(const Entry &entry);
  bool acts(const CaseKey &key) const;
  void plan_times();

  std::string path_;
  OptionsOwner options_ = make_options();
  std::map<std::string, Entry> entries_;
  Values times_;
};
