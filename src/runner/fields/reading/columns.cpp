#include "fields/reading/columns.hpp"

#include <algorithm>
#include <cmath>

namespace {

bool has_axis(const std::vector<Column> &columns, std::initializer_list<std::string> axes) {
  return std::any_of(columns.begin(), columns.end(), [&](const Column &column) {
    return std::count(axes.begin(), axes.end(), axis_name(column.name)) > 0;
  });
}

// Moves the coordinates out of the columns. One such as ω serves only where no better one does.
std::vector<Column> take_axes(std::vector<Column> &columns, const std::string &wanted) {
  std::vector<Column> axes;
  const auto take = [&](size_t i) {
    axes.push_back(std::move(columns[i]));
    columns.erase(columns.begin() + static_cast<long>(i));
  };
  const auto has_modulus = [&] { return has_axis(axes, {"k", "omega", "kx", "kh"}); };
  for (const auto evidence : {Label::kOwnName, Label::kName, Label::kUnits}) {
    for (size_t i = 0; i < columns.size(); ++i) {
      const Label label(columns[i].name);
      const bool spare =
          columns.size() == 1 || has_axis(axes, {label.axis}) ||
          (label.axis == "theta" ? has_axis(axes, {"kx", "kh"})
                                 : (label.axis == "k" || label.axis == "omega") && has_modulus()) ||
          (evidence == Label::kUnits && label.name == wanted);
      if (label.evidence == evidence && (evidence == Label::kOwnName || !spare)) take(i--);
    }
  }
  // A direction needs a modulus, whatever that is called.
  if (!has_modulus() && has_axis(axes, {"theta"}) && columns.size() > 1) take(0);
  // Beside its components, the modulus says nothing new.
  if (has_axis(axes, {"kx"})) {
    axes.erase(
        std::remove_if(axes.begin(), axes.end(), [](auto &c) { return axis_name(c.name) == "k"; }),
        axes.end());
  }
  std::sort(axes.begin(), axes.end(), [](auto &a, auto &b) { return a.place < b.place; });
  return axes;
}

const Column &value_column(const std::vector<Column> &others, const std::string &wanted,
                           const Table &table, const Reading &reading) {
  const auto is_wanted = [&](const std::string &name) {
    const std::string text = lowercase(name);
    return text == wanted || trim(text.substr(0, text.find_first_of("(["))) == wanted;
  };
  for (const Column &column : others) {
    if (lowercase(column.name) == wanted) return column;
  }
  std::vector<const Column *> candidates;
  for (const Column &column : others) {
    if (is_wanted(column.name)) return column;
    if (others.size() == 1 ||
        (Label(column.name).evidence < Label::kName && !all_missing(column.cells)))
      candidates.push_back(&column);
  }
  for (const std::string &name : table.empty) {
    if (is_wanted(name) || others.empty()) refuse_empty(in_quotes(name), reading);
  }
  if (candidates.size() == 1 && !reading.request.dataset_given) {
    if (others.size() > 1)
      reading.notes.push_back("its column " + in_quotes(candidates[0]->name) + " is used");
    return *candidates[0];
  }
  std::vector<std::string> names;
  for (size_t i = 0; i < std::min<size_t>(12, table.columns); ++i)
    names.push_back(in_quotes(table.header[i]));
  reading.refuse("it has no column " + in_quotes(wanted) +
                 "; set the key ending in _dataset to one of " + join(names, ", "));
}

}  // namespace

bool all_missing(const Values &cells) {
  return std::all_of(cells.begin(), cells.end(), [](double c) { return std::isnan(c); });
}

void refuse_empty(const std::string &name, const Reading &reading) {
  reading.refuse("its column " + name + " is empty; fill it");
}

bool counts_up(const Values &labels) {
  for (size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] != labels[0] + static_cast<double>(i)) return false;
  }
  return !labels.empty() && (labels[0] == 0 || labels[0] == 1);
}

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
  const std::string wanted =
      lowercase(dataset.rfind('/', 0) == 0 ? dataset.substr(dataset.rfind('/') + 1) : dataset);
  std::vector<Column> others;
  for (size_t i = 0; i < table.columns; ++i) {
    Column column{table.header[i], table.column(i), i};
    if (table.faults.count(i) != 0) column.fault = table.faults.at(i);
    if (i == 0 && axis_name(column.name).empty() && counts_up(column.cells)) continue;
    others.push_back(std::move(column));
  }
  std::vector<Column> axes = take_axes(others, wanted);
  // A buoy's list gives the mean direction at each frequency, which is no coordinate.
  const auto mean = std::find_if(axes.begin(), axes.end(), [](const Column &column) {
    const Label label(column.name);
    return label.axis == "theta" && label.evidence != Label::kOwnName;
  });
  if (mean != axes.end() && axes.size() > 1) {
    std::vector<Column> rest = axes;
    rest.erase(rest.begin() + (mean - axes.begin()));
    if (from_points(rest, mean->cells)) {
      others.push_back(*mean);
      axes = rest;
    }
  }
  const Column &values = value_column(others, wanted, table, reading);
  if (!values.fault.empty()) reading.refuse(values.fault);
  if (all_missing(values.cells) && !reading.request.fill)
    refuse_empty(in_quotes(values.name), reading);
  for (const Column &axis : axes) {
    if (!axis.fault.empty()) reading.refuse(axis.fault);
    if (all_missing(axis.cells)) refuse_empty(in_quotes(axis.name), reading);
    const auto gap = std::find_if(axis.cells.begin(), axis.cells.end(),
                                  [](double c) { return !std::isfinite(c); });
    if (gap == axis.cells.end()) continue;
    reading.refuse("its coordinate " + axis.name + " is missing or not finite in row " +
                   std::to_string(gap - axis.cells.begin() + 1) + " of the numbers; mend it");
  }
  if (axes.size() == 1 && axis_name(axes[0].name) == "time") {
    reading.refuse("its only coordinate, " + in_quotes(axes[0].name) +
                   ", is a time; if it is the waves' period, name it period");
  }
  if (auto field = from_points(axes, values.cells)) {
    field->label = values.name;
    return *field;
  }
  if (!table.empty.empty()) refuse_empty(in_quotes(table.empty[0]), reading);
  reading.refuse(
      "its rows do not hold each point of a full grid once; give every combination of the "
      "coordinates");
}
