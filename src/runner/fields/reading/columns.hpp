// Tables with a row for each point.
#pragma once

#include "fields/reading/table.hpp"

struct Column {
  std::string name;
  Values cells;
  size_t place = 0;
  std::string fault = {};
};

bool all_missing(const Values &cells);
[[noreturn]] void refuse_empty(const std::string &name, const Reading &reading);

// Whether these are 0, 1, 2 ... or 1, 2, 3 ...
bool counts_up(const Values &labels);

// Empty unless the rows hold each point of a full grid once.
std::optional<RawField> from_points(const std::vector<Column> &axes, const Values &values);

// For a table whose header names an axis.
RawField from_named_columns(const Table &table, const Reading &reading);
