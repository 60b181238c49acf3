// The layouts of a text table: a row for each point, a matrix with or without labels, or a list.
#include <algorithm>
#include <cmath>
#include <utility>

#include "fields/reading/columns.hpp"

namespace {

// Labels that count the grid's nodes along every axis are no wave numbers.
void drop_indices(RawField &field, const Reading &reading) {
  Dimensions &dimensions = field.dimensions;
  if (field.values.size() != reading.mesh.size() ||
      !std::all_of(dimensions.begin(), dimensions.end(),
                   [](const Dimension &d) {
                     return counts_up(d.coordinate) && Label(d.name).reading.empty();
                   }) ||
      !reading.request.axes.empty()) {
    return;
  }
  for (Dimension &dimension : dimensions) dimension.coordinate.clear();
  if (dimensions.size() == 1) dimensions[0].name.clear();
  reading.notes.emplace_back("its labels are taken as indices, not as wave numbers");
}

// The columns from `first` on, against their labels, which may each end in a unit.
std::optional<RawField> labelled_columns(const Table &table, size_t first) {
  if (table.header.size() < first + 2) return std::nullopt;
  Dimension across{"", table.columns - first, {}};
  for (size_t i = first; i < table.columns; ++i) {
    const std::string &text = table.header[i];
    const size_t end = cell_number(text) ? text.size() : text.find_last_of("0123456789") + 1;
    const std::optional<double> label = cell_number(text.substr(0, end));
    if (!label || (end < text.size() && !units_in(text.substr(end)).any())) return std::nullopt;
    across.coordinate.push_back(*label);
    if (end < text.size()) across.name = " (" + std::string(trim(text.substr(end))) + ")";
  }
  RawField field{{{"", table.rows(), {}}, across}, {}};
  for (size_t i = 0; i < table.cells.size(); ++i) {
    if (i % table.columns >= first) field.values.push_back(table.cells[i]);
  }
  // Only a title can give the values' units.
  for (const std::string &title : table.titles) {
    for (const std::string_view word : split_cells(title, ' ')) {
      if (lowercase(std::string(word)).find("/hz") != std::string::npos &&
          Label(std::string(word)).axis.empty() && units_in(std::string(word)).length)
        field.label = "density (" + std::string(word) + ")";
    }
  }
  return field;
}

// "ky\kx" or "frequency (Hz) / direction" names the rows and then the columns.
std::pair<std::string, std::string> corner_labels(const std::string &corner) {
  size_t cut = corner.find('\\');
  for (size_t i = 0, depth = 0; i < corner.size() && cut == std::string::npos; ++i) {
    if (corner[i] == '(' || corner[i] == '[') ++depth;
    if (corner[i] == ')' || corner[i] == ']') --depth;
    if (corner[i] == '/' && depth == 0 && !axis_name(corner.substr(i + 1)).empty()) cut = i;
  }
  if (cut == std::string::npos) return {corner, ""};
  return {std::string(trim(corner.substr(0, cut))), std::string(trim(corner.substr(cut + 1)))};
}

std::optional<RawField> from_labelled_matrix(const Table &table, const Reading &reading) {
  std::optional<RawField> field = labelled_columns(table, 1);
  if (!field && table.header.size() > 2 && table.header[0].find('\\') != std::string::npos &&
      std::any_of(table.header.begin(), table.header.end(), cell_number)) {
    reading.refuse("a label after " + in_quotes(table.header[0]) + " is not a number; mend it");
  }
  if (!field || cell_number(table.header[0])) return std::nullopt;
  if (!table.empty.empty() && cell_number(table.empty.back()))
    refuse_empty(in_quotes(table.empty.back()), reading);
  if (!table.faults.empty()) reading.refuse(table.faults.begin()->second);
  const auto [down, across] = corner_labels(table.header[0]);
  field->dimensions[0] = {down, table.rows(), table.column(0)};
  field->dimensions[1].name.insert(0, across);
  drop_indices(*field, reading);
  return field;
}

// NDBC's spectral files: a date and a spectrum in each row, under "YY MM DD hh mm" and frequencies.
std::optional<RawField> from_buoy_records(const Table &table, const Reading &reading) {
  constexpr double kMissing = 999;
  const std::vector<std::string> &header = table.header;
  if (header.empty() || !is_year(header[0])) return std::nullopt;
  const auto first =
      std::find_if(header.begin(), header.end(), [](auto &c) { return cell_number(c); });
  std::optional<RawField> field = labelled_columns(table, first - header.begin());
  if (!field) return field;
  if (!table.faults.empty()) reading.refuse(table.faults.begin()->second);
  std::replace(field->values.begin(), field->values.end(), kMissing, double{NAN});
  field->dimensions[0].name = "time";
  field->dimensions[1].name = "frequency (Hz)";
  field->label = "density (m2/Hz)";
  return field;
}

// Columns with no known names are about to be read as wave numbers.
void heed_header(const Table &table, size_t axes, const Reading &reading) {
  if (!reading.request.axes.empty() || table.titles.empty()) return;
  const auto refuse = [&](const std::string &cause) {
    reading.refuse(cause + ", in the file or with " + reading.key("axes"));
  };
  for (size_t i = 0; i < axes && !table.header.empty(); ++i) {
    const Label label(table.header[i]);
    if (!label.fault.empty() && !cell_number(table.header.back()))
      refuse("its coordinate " + in_quotes(label.text) + " " + label.fault);
  }
  const std::string &title = table.titles[0];
  const Cells words = split_cells(title, ' ');
  if (words.empty() || std::any_of(words.begin(), words.end(), cell_number) ||
      title.find('=') != std::string::npos)
    return;
  if (!Label(std::string(words[0])).reading.empty()) {
    refuse("its heading " + in_quotes(trim(title)) +
           " does not have one name for each column; give each a label, between commas");
  }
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
  heed_header(table, names.size(), reading);
  if (!table.header.empty()) field->label = table.header.back();
  if (reading.request.axes.empty())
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
    if (auto field = from_buoy_records(table, reading)) return *field;
    if (auto field = from_labelled_matrix(table, reading)) return *field;
    if (table.names_axes()) return from_named_columns(table, reading);
    if (!table.empty.empty() && table.cells.size() != size)
      refuse_empty(in_quotes(table.empty[0]), reading);
    for (size_t i = 0; i < table.columns && !reading.request.fill; ++i) {
      if (table.rows() > 1 && all_missing(table.column(i)))
        refuse_empty(std::to_string(i + 1), reading);
    }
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
