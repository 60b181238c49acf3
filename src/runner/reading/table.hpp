// The cells of a text table, whatever its separator, encoding, quotes and decimal mark.
#pragma once

#include <map>

#include "reading/raw_field.hpp"

struct Table {
  size_t rows() const { return cells.size() / columns; }
  Values column(size_t index) const;
  bool names_axes() const;  // whether the header does

  std::vector<std::string> header;  // one name for each column, or none
  size_t columns = 0;
  Values cells;           // row after row; NaN where one is empty or marked as missing
  size_t short_line = 0;  // the number of the last line, if that alone has too few cells
  // The first cell in each column that is no number. Among named columns, unused ones may hold
  // text.
  std::map<size_t, std::string> faults;
};

Table parse_table(const std::string &bytes, const Reading &reading);

// Empty unless the whole text is a number. Fortran's forms serve, and so does a decimal comma.
std::optional<double> cell_number(std::string_view text);
