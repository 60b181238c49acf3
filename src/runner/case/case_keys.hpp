// The keys that a case has beside the library's options.
#pragma once

#include <string>
#include <vector>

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
const CaseKey *find_key(const std::string &name);  // or null
