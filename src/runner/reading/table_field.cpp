// The layouts of a text table: a row for each point, a matrix with or without labels, or a list.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "reading/table.hpp"

namespace {

struct Column {
  std::string name;
  Values cells;
  std::string fault = {};
};

// Whether these are 0, 1, 2 ... or 1, 2, 3 ...
bool counts_up(const Values &labels) {
  for (size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] != labels[0] + static_cast<double>(i)) return false;
  }
  return !labels.empty() && (labels[0] == 0 || labels[0] == 1);
}

// Labels that count the grid's nodes along every axis are no wave numbers.
void drop_indices(RawField &field, const Reading &reading) {
  Dimensions &dimensions = field.dimensions;
  if (field.values.size() != reading.mesh.size() ||
      !std::all_of(dimensions.begin(), dimensions.end(),
                   [](const Dimension &d) { return counts_up(d.coordinate); })) {
    return;
  }
  for (Dimension &dimension : dimensions) dimension.coordinate.clear();
  if (dimensions.size() == 1) dimensions[0].name.clear();
  reading.notes.emplace_back("its labels are taken as indices, not as wave numbers");
}

// Empty unless the rows hold each point of a full grid once.
std::optional<RawField> from_points(const std::vector<Column> &axes, const Values &values) {
  RawField field;
  Shape place(values.size(), 0);
  for (const Column &axis : axes) {
    Values coordinate = axis.cells;
    if (!std::all_of(coordinate.begin(), coordinate.end(),
                     [](double c) { return std::isfinite(c); }))
      return std::nullopt;
    std::sort(coordinate.begin(), coordinate.end());
    coordinate.erase(std::unique(coordinate.begin(), coordinate.end()), coordinate.end());
    for (size_t row = 0; row < place.size(); ++row) {
      const auto at = std::lower_bound(coordinate.begin(), coordinate.end(), axis.cells[row]);
      place[row] = place[row] * coordinate.size() + (at - coordinate.begin());
    }
    field.dimensions.push_back({axis.name, coordinate.size(), coordinate});
  }
  if (product(shape_of(field.dimensions)) != values.size()) return std::nullopt;
  std::vector<bool> seen(values.size(), false);
  field.values.resize(values.size());
  for (size_t row = 0; row < place.size(); ++row) {
    if (seen[place[row]]) return std::nullopt;
    seen[place[row]] = true;
    field.values[place[row]] = values[row];
  }
  return field;
}

RawField from_named_columns(const Table &table, const Reading &reading) {
  const std::string &dataset = reading.request.dataset;
  const std::string wanted = lowercase(dataset.substr(dataset.rfind('/') + 1));
  std::vector<Column> axes;
  std::vector<Column> others;
  for (size_t i = 0; i < table.columns; ++i) {
    Column column{table.header[i], table.column(i)};
    if (table.faults.count(i) != 0) column.fault = table.faults.at(i);
    if (i == 0 && axis_name(column.name).empty() && counts_up(column.cells)) continue;
    (axis_name(column.name).empty() ? others : axes).push_back(std::move(column));
  }
  // Beside its components, the modulus says nothing new.
  const auto named = [](const char *name) {
    return [name](const Column &c) { return axis_name(c.name) == name; };
  };
  if (std::any_of(axes.begin(), axes.end(), named("kx")))
    axes.erase(std::remove_if(axes.begin(), axes.end(), named("k")), axes.end());
  auto values = std::find_if(others.begin(), others.end(),
                             [&](const Column &c) { return lowercase(c.name) == wanted; });
  if (values == others.end() && others.size() == 1 && !reading.request.dataset_given)
    values = others.begin();
  if (values == others.end()) {
    std::vector<std::string> names;
    for (size_t i = 0; i < std::min<size_t>(12, table.columns); ++i)
      names.push_back(in_quotes(table.header[i]));
    reading.refuse("it has no column " + in_quotes(wanted) +
                   "; set the key ending in _dataset to one of " + join(names, ", "));
  }
  if (!values->fault.empty()) reading.refuse(values->fault);
  for (const Column &axis : axes) {
    if (!axis.fault.empty()) reading.refuse(axis.fault);
    const auto gap = std::find_if(axis.cells.begin(), axis.cells.end(),
                                  [](double c) { return !std::isfinite(c); });
    if (gap == axis.cells.end()) continue;
    reading.refuse("its coordinate " + axis.name + " is missing or not finite in row " +
                   std::to_string(gap - axis.cells.begin() + 1) + " of the numbers; mend it");
  }
  if (auto field = from_points(axes, values->cells)) return *field;
  reading.refuse(
      "its rows do not hold each point of a full grid once; give every combination of the "
      "coordinates");
}

std::optional<RawField> from_labelled_matrix(const Table &table, const Reading &reading) {
  if (table.header.size() < 3) return std::nullopt;
  Values across;
  for (size_t i = 1; i < table.columns; ++i) {
    const std::optional<double> label = cell_number(table.header[i]);
    if (!label) return std::nullopt;
    across.push_back(*label);
  }
  const std::string &corner = table.header[0];
  if (cell_number(corner)) return std::nullopt;
  if (!table.faults.empty()) reading.refuse(table.faults.begin()->second);
  const std::string down = axis_name(corner.substr(0, corner.find_first_of("\\/")));
  RawField field{{{down, table.rows(), table.column(0)}, {"", across.size(), across}}, {}};
  for (size_t i = 0; i < table.cells.size(); ++i) {
    if (i % table.columns != 0) field.values.push_back(table.cells[i]);
  }
  drop_indices(field, reading);
  return field;
}

std::optional<RawField> from_bare_columns(const Table &table, const Reading &reading) {
  std::vector<std::string> names{"kx", "ky", "kz"};
  const Dimensions &own = reading.mesh.dimensions;
  if (table.columns == 2) names = {"k"};
  if (table.columns == 3 && own.size() == 2) names = {own[1].name, own[0].name};
  if (table.columns < 2 || table.columns > 4) return std::nullopt;
  names.resize(table.columns - 1);
  std::vector<Column> axes;
  for (size_t i = 0; i < names.size(); ++i) axes.push_back({names[i], table.column(i)});
  const Values &first = axes[0].cells;
  if (axes.size() == 1 && !std::is_sorted(first.begin(), first.end()) &&
      !std::is_sorted(first.rbegin(), first.rend()))
    return std::nullopt;
  std::optional<RawField> field = from_points(axes, table.column(names.size()));
  if (!field) return field;
  reading.notes.push_back("its columns are taken as " + join(names, ", ") + " and the value");
  drop_indices(*field, reading);
  return field;
}

}  // namespace

RawField read_table(const std::string &bytes, const Reading &reading) {
  Table table = parse_table(bytes, reading);
  const Dimensions &own = reading.mesh.dimensions;
  const size_t size = reading.mesh.size();
  if (table.short_line != 0 && (table.cells.size() != size || table.names_axes())) {
    reading.refuse("line " + std::to_string(table.short_line) +
                   " is short; fill every cell, or get a whole copy");
  }
  if (table.short_line == 0) {
    if (auto field = from_labelled_matrix(table, reading)) return *field;
    if (table.names_axes()) return from_named_columns(table, reading);
    const auto row_end = table.cells.begin() + static_cast<long>(table.columns);
    if (table.cells.size() == size + table.columns && counts_up({table.cells.begin(), row_end})) {
      table.cells.erase(table.cells.begin(), row_end);
      reading.notes.emplace_back("its first row is taken as the columns' numbers");
    }
    const bool fits = table.cells.size() == size && table.columns == own.back().size;
    if (auto field = fits ? std::nullopt : from_bare_columns(table, reading)) return *field;
  }
  // Rows that are not the grid's are those of a list that was wrapped, as Fortran does.
  const bool list =
      table.cells.size() == size &&
      (own.size() != 2 || (table.columns != own[0].size && table.columns != own[1].size));
  if (list) return {{{"", size, {}}}, table.cells};
  return {{{"", table.rows(), {}}, {"", table.columns, {}}}, table.cells};
}
