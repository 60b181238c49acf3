// A case: the library's options, and the keys that say what to run with them.
#pragma once

#include "case/medium_formulas.hpp"
#include "case/schedule.hpp"

class Case : public Entries {
 public:
  // An override replaces the entry of the same name. Everything is checked here, except what
  // needs a solver.
  Case(const std::vector<Entry> &entries, const std::vector<Entry> &overrides, std::string path);

  const wk_options *options() const { return options_.get(); }

  const Schedule &schedule() const { return schedule_; }
  bool forced() const;

  // The keys that act and shape the solution, as `name = value` lines.
  std::string text() const;

 private:
  void add(const Entry &entry);

  OptionsOwner options_ = make_options();
  Schedule schedule_;
  std::unique_ptr<MediumFormulas> formulas_;
};
