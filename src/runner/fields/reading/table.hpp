// The cells of a text table, whatever its separator, encoding, quotes and decimal mark.
#pragma once

#include <map>

#include "fields/reading/raw_field.hpp"

using Cells = std::vector<std::string_view>;

struct Table {
  size_t rows() const { return cells.size() / columns; }
  Values column(size_t index) const;
  bool names_axes() const;  // whether the header does

  std::vector<std::string> header;  // one name for each column, or none
  std::vector<std::string> empty;   // the header's names for empty columns on either side
  std::vector<std::string> titles;  // all lines above the numbers, the nearest first
  size_t columns = 0;
  Values cells;           // row after row; NaN where one is empty or marked as missing
  size_t short_line = 0;  // the number of the last line, if that alone has too few cells
  // The first cell in each column that is no number. Among named columns, unused ones may hold
  // text.
  std::map<size_t, std::string> faults;
};

Table parse_table(const std::string &bytes, const Reading &reading);

// A blank separator takes any run of blanks. Empty cells at the end are dropped.
Cells split_cells(std::string_view line, char separator);

struct Layout {
  char separator;
  size_t margin;  // the empty columns on the left
  size_t room;    // the cells of a row, with all empty ones
};

inline bool is_year(std::string_view name) { return name == "YY" || name == "YYYY"; }
bool is_row_of_units(const Cells &cells);
// From the lines above the numbers, commented out or not, the nearest first.
void find_header(const Cells &above, const Layout &layout, Table &table);

// Empty unless the whole text is a number. Fortran's forms serve, and so does a decimal comma.
std::optional<double> cell_number(std::string_view text);
inline bool numeric(std::string_view cell) { return cell_number(cell).has_value(); }
