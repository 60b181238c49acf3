// Gathers the warnings of many cells into one line for each kind.
#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>

#include "support/memory.hpp"

namespace wk {

class DoubtList {
 public:
  // Any thread may call it. The result does not depend on the order.
  void add(Index cell, const std::string &lines);
  std::string text() const;

 private:
  struct Kind {
    std::set<Index> first_cells;
    Index count = 0;
    std::string line;  // of the first of them
  };

  std::mutex mutex_;
  std::map<std::string, Kind> kinds_;  // by their line without its figures
};

}  // namespace wk
