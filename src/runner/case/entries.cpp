#include "case/entries.hpp"

#include <algorithm>

Entry Entries::entry(const std::string &name) const {
  if (given(name)) return entries_.at(name);
  for (const std::string kind : {"file", "formula"}) {
    if (name == "initial" && given("initial_" + kind)) return {name, kind, path_};
  }
  return {name, find_key(name)->initial, path_};
}

bool Entries::acts(const std::string &name) const {
  const CaseKey &key = *find_key(name);
  if (std::any_of(key.unless.begin(), key.unless.end(), [&](auto &other) { return given(other); }))
    return false;
  const auto enables = [&](const std::string &parent) {
    return key.values.empty()
               ? given(parent)
               : std::count(key.values.begin(), key.values.end(), choice(parent)) > 0;
  };
  return key.parents.empty() || std::any_of(key.parents.begin(), key.parents.end(), enables);
}
