// The names and units of a table's columns, from the lines above its numbers.
#include <algorithm>
#include <cctype>
#include <utility>

#include "fields/reading/table.hpp"

namespace {

using Names = std::vector<std::string>;

bool dash(std::string_view cell) {
  return cell.find_first_not_of("-[]() ") == kNone || cell == "–" || cell == "—";
}
bool unit(std::string_view cell) { return units_in(std::string(cell)).any(); }

// Between blanks, what stands in brackets belongs to the name before it.
Names with_brackets_joined(const Cells &cells) {
  Names names;
  long depth = 0;
  for (const std::string_view cell : cells) {
    const bool follows = !names.empty() && (depth > 0 || cell.find_first_of("([\\") == 0 ||
                                            (!names.back().empty() && names.back().back() == '\\'));
    (follows ? names.back() += ' ' : names.emplace_back()) += cell;
    for (const char c : cell) depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
  }
  return names;
}

Names between_wide_gaps(std::string_view line) {
  Names names;
  for (line = trim(line); !line.empty(); line = trim(line)) {
    const size_t end = std::min({line.size(), line.find("  "), line.find('\t')});
    names.emplace_back(line.substr(0, end));
    line.remove_prefix(end);
  }
  return names;
}

// The line as a cell for each column, if it can be cut so. The rest name columns that are empty.
struct Row {
  Names cells, rest;
};

std::vector<Row> rows_in(std::string_view line, const Layout &layout, size_t columns) {
  std::vector<Row> rows;
  const auto add = [&](const Names &cells) {
    if (cells.size() == columns) rows.push_back({cells, {}});
  };
  add(with_brackets_joined(split_cells(line, ' ')));
  const std::vector<Row> joined = std::exchange(rows, {});
  for (const char separator : {layout.separator, ',', ' '}) {
    if (separator == ' ') rows.insert(rows.end(), joined.begin(), joined.end());
    const Cells cells = split_cells(line, separator);
    const size_t end = layout.margin + columns;
    if (separator == layout.separator && cells.size() >= end &&
        cells.size() <= std::max(end, layout.room)) {
      Row &row = rows.emplace_back();
      for (size_t i = 0; i < cells.size(); ++i) {
        const bool inside = i >= layout.margin && i < end;
        if (inside || !cells[i].empty()) (inside ? row.cells : row.rest).emplace_back(cells[i]);
      }
    } else {
      add({cells.begin(), cells.end()});
    }
    if (separator != ' ' && cells.size() > 1 && !rows.empty()) return rows;
  }
  add(between_wide_gaps(line));
  return rows;
}

// A title such as "Period 3" names no coordinate.
bool names_an_axis(const Names &cells, Label::Evidence least) {
  if (std::any_of(cells.begin(), cells.end(), numeric)) least = Label::kOwnName;
  return std::any_of(cells.begin(), cells.end(),
                     [&](const std::string &cell) { return Label(cell).evidence >= least; });
}

void add_units(std::string_view line, const Layout &layout, Names &header) {
  Cells cells = split_cells(line, layout.separator);
  if (cells.size() == 1) cells = split_cells(line, line.find(',') != kNone ? ',' : ' ');
  if (std::none_of(cells.begin(), cells.end(), unit) ||
      names_an_axis({cells.begin(), cells.end()}, Label::kOwnName)) {
    return;
  }
  for (size_t i = layout.margin; i < cells.size(); ++i) {
    // Between blanks, the last column's units may come in several words.
    const size_t column = i - layout.margin;
    if (dash(cells[i]) || (column >= header.size() && layout.separator != ' ')) continue;
    std::string &name = header[std::min(column, header.size() - 1)];
    const bool bracketed = cells[i].find_first_of("([") == 0;
    if (!numeric(name))
      name += bracketed ? " " + std::string(cells[i]) : " (" + std::string(cells[i]) + ")";
  }
}

}  // namespace

bool is_row_of_units(const Cells &cells) {
  const auto lettered = [](std::string_view cell) {
    const bool counted =
        cell.find_first_of("0123456789") == 0 && cell.find_first_of("/^ ") == kNone;
    return !numeric(cell) && !counted &&
           std::any_of(cell.begin(), cell.end(), [](unsigned char c) { return std::isalpha(c); });
  };
  const auto all = [&](auto holds) { return std::all_of(cells.begin(), cells.end(), holds); };
  if (std::any_of(cells.begin(), cells.end(), unit))
    return all([&](auto c) { return c == "1" || dash(c) || lettered(c); });
  return all([&](auto c) { return dash(c) || (lettered(c) && c.rfind("1/", 0) == 0); });
}

void find_header(const Cells &above, const Layout &layout, Table &table) {
  // The nearest line that names an axis, or else the nearest that is not units, or else any.
  size_t best = 0;
  int merit = 0;
  for (size_t line = 0; line < above.size(); ++line) {
    if (lowercase(std::string(trim(above[line]))) == "energy spectrum") continue;  // a title
    for (const auto &[cells, rest] : rows_in(above[line], layout, table.columns)) {
      const bool labels = cells.size() > 2 && std::all_of(cells.begin() + 1, cells.end(), numeric);
      const int own = names_an_axis(cells, Label::kName) || names_an_axis(rest, Label::kName) ? 4
                      : is_row_of_units({cells.begin(), cells.end()})                         ? 1
                      : labels                                                                ? 3
                                                                                              : 2;
      if (own <= merit) continue;
      merit = own;
      best = line;
      table.header = cells;
      table.empty = rest;
    }
  }
  for (size_t line = best; line-- > 0;) add_units(above[line], layout, table.header);
  if (merit < 3) table.empty.clear();
  table.titles.assign(above.begin(), above.end());
}

bool Table::names_axes() const {
  return names_an_axis(header, Label::kName) ||
         (header.size() > 1 && !numeric(header[1]) && names_an_axis({header[0]}, Label::kUnits));
}
