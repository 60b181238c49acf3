// A formula of a case file, compiled by muparser.
#pragma once

#include <memory>

#include "case/case_text.hpp"

namespace mu {
class Parser;
}

class Formula {
 public:
  // A mistake is refused with its line, its position and the known names.
  Formula(const Entry &entry, std::vector<std::string> variables);
  ~Formula();
  Formula(const Formula &) = delete;
  Formula &operator=(const Formula &) = delete;

  bool uses(size_t variable) const { return used_[variable]; }

  // Set these, in the order of the names, and then evaluate.
  double *values() { return values_.data(); }
  double evaluate() const;

 private:
  [[noreturn]] void refuse(size_t position, const std::string &cause) const;
  std::string normalised() const;

  Entry entry_;
  std::vector<std::string> variables_;
  Values values_;
  std::vector<bool> used_;
  std::unique_ptr<mu::Parser> parser_;
};
