// A case's lines, by name.
#pragma once

#include <map>

#include "case/case_keys.hpp"
#include "case/case_text.hpp"

class Entries {
 public:
  const std::string &path() const { return path_; }

  bool given(const std::string &name) const { return entries_.count(name) != 0; }
  bool acts(const std::string &name) const;
  Entry entry(const std::string &name) const;  // as given, or else the default
  std::string choice(const std::string &name) const { return lowercase(entry(name).value); }
  double number(const std::string &name) const { return parse_numbers(entry(name))[0]; }

 protected:
  explicit Entries(std::string path) : path_(std::move(path)) {}

  std::string path_;
  std::map<std::string, Entry> entries_;
};
