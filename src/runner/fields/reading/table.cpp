#include "fields/reading/table.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>

namespace {

struct Line {
  size_t number;
  std::string_view text;
};

// As in #N/A and #DIV/0!, which must not pass for comments.
bool starts_with_error(std::string_view text) {
  constexpr std::string_view kErrors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                          "#NAME?", "#NUM!",   "#NULL!",  "#SPILL!"};
  return std::any_of(std::begin(kErrors), std::end(kErrors),
                     [&](auto error) { return text.rfind(error, 0) == 0; });
}

// Up to a comment at its end.
std::string_view without_comment(std::string_view line) {
  size_t at = line.find(" #");
  while (at != kNone && starts_with_error(line.substr(at + 1))) at = line.find(" #", at + 1);
  return line.substr(0, at);
}

bool marks_gap(std::string_view cell) {
  const std::string word = lowercase(std::string(cell.substr(0, 8)));
  return word.empty() || word == "na" || word == "n/a" || starts_with_error(cell) || word == "null";
}

// The first that cuts the line into numbers, or else the first that occurs in it.
char separator_of(std::string_view line) {
  constexpr std::string_view kMarks = ";\t|,";
  const auto serves = [&](char mark) {
    const Cells cells = split_cells(line, mark);
    return std::all_of(cells.begin(), cells.end(),
                       [](auto c) { return numeric(c) || marks_gap(c); });
  };
  for (const char mark : kMarks) {
    if (line.find(mark) != kNone && serves(mark)) return mark;
  }
  const auto *found = std::find_if(kMarks.begin(), kMarks.end(),
                                   [&](char mark) { return line.find(mark) != kNone; });
  return serves(' ') || found == kMarks.end() ? ' ' : *found;
}

// Refuses marks that could as well group thousands.
class DecimalMarks {
 public:
  void see(std::string_view cell, size_t line) {
    const size_t comma = cell.find(',');
    if (cell.find('.') != kNone) point_ = true;
    if (comma == kNone) return;
    if (line_ == 0) example_ = cell, line_ = line;
    const size_t lead = cell.find_first_not_of("+-");
    plain_ |= cell.size() != comma + 4 || comma > lead + 3 || comma == lead || cell[lead] == '0';
  }

  void check(const Reading &reading) const {
    if (line_ == 0 || (plain_ && !point_)) return;
    reading.refuse("line " + std::to_string(line_) + ": the comma in " + in_quotes(example_) +
                   " may mark decimals or thousands; write decimal points, and no grouping");
  }

 private:
  std::string_view example_;
  size_t line_ = 0;
  bool point_ = false, plain_ = false;
};

class Parser {
 public:
  Parser(const std::string &bytes, const Reading &reading)
      : reading_(reading), text_(decode(bytes, reading.request.path)) {
    std::string_view rest = text_;
    for (size_t number = 1; !rest.empty(); ++number) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(rest.size(), line.size() + 1));
      const size_t start = line.find_first_not_of(" \t,;|\"\x1a");
      if (start == kNone) continue;
      if (line.find_first_of("#!%", start) != start || starts_with_error(line.substr(start))) {
        lines_.push_back({number, without_comment(line)});
      } else {
        comments_.push_back({number, line.substr(start + 1)});
      }
    }
    if (lines_.empty()) reading.refuse("it holds no numbers");
    // The last line may be short, or have no separator at all.
    for (size_t back = 1; back <= std::min<size_t>(2, lines_.size()) && width_ < 2; ++back) {
      separator_ = separator_of(lines_[lines_.size() - back].text);
      width_ = split_cells(lines_[lines_.size() - back].text, separator_).size();
      if (back == 2 && !numeric(split_cells(lines_[lines_.size() - 2].text, separator_).back())) {
        separator_ = separator_of(lines_.back().text);
        width_ = 1;
      }
    }
  }

  Table parse() {
    auto line = lines_.begin();
    while (line != lines_.end() && is_heading(line->text)) ++line;
    if (line == lines_.end())
      reading_.refuse("it holds no table of numbers, and is not HDF5, NetCDF-4 or .npy either");
    const auto first = line;
    margin_ = kNone;
    widest_ = 0;
    room_ = room_in(first->text);
    for (; line != lines_.end(); ++line) {
      const Cells cells = split_cells(line->text, separator_);
      if (room_ > 0 && room_in(line->text) == room_) widest_ = std::max(widest_, cells.size());
      margin_ = std::min<size_t>(margin_, std::find_if(cells.begin(), cells.end(), [](auto c) {
                                            return !c.empty();
                                          }) - cells.begin());
    }
    for (line = first; line != lines_.end(); ++line) add_row(*line, line + 1 == lines_.end());
    marks_.check(reading_);
    find_header(lines_above(first), {separator_, margin_, room_}, table_);
    if (!table_.names_axes() && !table_.faults.empty())
      reading_.refuse(table_.faults.begin()->second);
    if (separator_ == ',' && table_.columns == 2 && table_.header.empty() && !fractions_) {
      // A column of coordinates would repeat no value.
      Values left = table_.column(0);
      std::sort(left.begin(), left.end(),
                [](double a, double b) { return a < b || (std::isnan(b) && !std::isnan(a)); });
      if (std::adjacent_find(left.begin(), left.end()) != left.end()) {
        separator_ = ';';
        width_ = 1;
        table_ = {};
        return parse();
      }
      reading_.refuse(
          "its lines may each be one number with a decimal comma, or two; write decimal points");
    }
    return table_;
  }

 private:
  // A title, or the names or labels of the columns. A row with one bad cell is none of these.
  bool is_heading(std::string_view line) const {
    const Cells cells = split_cells(line, separator_);
    if (is_row_of_units(cells) || (!cells.empty() && is_year(cells[0]))) return true;
    if (cells.size() > 2 && cells[0].find('\\') != kNone) return true;  // a matrix's corner
    const auto with_unit = [](auto c) { return units_in(std::string(c)).any(); };  // as "15°"
    if (cells.size() > 2 && !numeric(cells[0]) &&
        std::all_of(cells.begin() + 1, cells.end(), with_unit))
      return true;
    const auto start = std::find_if(cells.begin(), cells.end(), [](auto c) { return !c.empty(); });
    const auto numbers = std::count_if(start, cells.end(), numeric);
    const auto words =
        std::count_if(start, cells.end(), [](auto c) { return !numeric(c) && !marks_gap(c); });
    const auto wordy = [](std::string_view c) {
      return !c.empty() && !digit(c[0]) && c.find_first_of("+-.") != 0;
    };
    if (cells.size() != width_ || words > numbers)
      return words > 0 &&
             std::any_of(start, cells.end(), [&](auto c) { return wordy(c) && !numeric(c); });
    const bool corner = cells[0].empty()
                            ? !split_cells(lines_.back().text, separator_).at(0).empty()
                            : wordy(cells[0]) && !numeric(cells[0]) && !marks_gap(cells[0]);
    if (!corner || numbers + 1 != static_cast<long>(cells.size())) return false;
    Values labels;
    for (size_t i = 1; i < cells.size(); ++i) labels.push_back(cell_number(cells[i]).value_or(0));
    std::sort(labels.begin(), labels.end());
    return width_ > 4 && std::adjacent_find(labels.begin(), labels.end()) == labels.end();
  }

  void add_row(const Line &line, bool last) {
    Cells cells = split_cells(line.text, separator_);
    if (room_in(line.text) == room_ && cells.size() < widest_) cells.resize(widest_);
    const size_t count = cells.size() - std::min(cells.size(), margin_);
    const auto refuse = [&](const std::string &cause) {
      reading_.refuse("line " + std::to_string(line.number) + cause);
    };
    if (table_.cells.empty()) table_.columns = std::max<size_t>(count, 1);
    for (size_t i = margin_; i < cells.size(); ++i) {
      const std::optional<double> number = cell_number(cells[i]);
      if (!number && !marks_gap(cells[i])) {
        table_.faults.emplace(i - margin_, "line " + std::to_string(line.number) + ": " +
                                               in_quotes(cells[i]) +
                                               " is not a number; write it like 0.5 or 5e-4");
      }
      if (number) marks_.see(cells[i], line.number);
      fractions_ |=
          cells[i].find('.') != kNone || (i == margin_ && cells[i].find_first_of("eE") != kNone);
      table_.cells.push_back(number.value_or(NAN));
    }
    if (count != table_.columns && !table_.faults.empty())
      reading_.refuse(table_.faults.rbegin()->second);
    if (last && count < table_.columns && count > 0) {
      table_.short_line = line.number;
    } else if (count != table_.columns) {
      refuse(" has " + std::to_string(count) + " cells where the first row has " +
             std::to_string(table_.columns) + "; fill every cell");
    }
  }

  Cells lines_above(std::vector<Line>::const_iterator first) const {
    std::vector<Line> above(lines_.cbegin(), first);
    std::copy_if(comments_.begin(), comments_.end(), std::back_inserter(above),
                 [&](const Line &line) { return line.number < first->number; });
    std::sort(above.begin(), above.end(),
              [](const Line &a, const Line &b) { return a.number > b.number; });
    Cells texts;
    for (const Line &line : above) texts.push_back(line.text);
    return texts;
  }

  size_t room_in(std::string_view line) const {
    return separator_ == ' ' ? 0 : 1 + std::count(line.begin(), line.end(), separator_);
  }

  const Reading &reading_;
  std::string text_;
  std::vector<Line> lines_, comments_;
  char separator_ = ' ';
  size_t width_ = 0, margin_ = 0;  // the cells of a row, and the empty columns on the left
  size_t room_ = 0;                // the cells of the first row, with all empty ones
  size_t widest_ = 0;              // the most that rows like it fill
  DecimalMarks marks_;
  bool fractions_ = false;
  Table table_;
};

}  // namespace

std::optional<double> cell_number(std::string_view text) {
  if (text.empty() || text.size() > 400) return std::nullopt;
  std::string digits = lowercase(std::string(text));
  if (digits.rfind("\xe2\x88\x92", 0) == 0) digits.replace(0, 3, "-");
  if (digits.size() > 1 && digits[0] == '+' && digits[1] != '-') digits.erase(0, 1);
  std::replace(digits.begin(), digits.end(), 'd', 'e');
  std::replace(digits.begin(), digits.end(), ',', '.');
  // Fortran drops the letter before an exponent of three digits.
  if (const size_t sign = digits.find_last_of("+-");
      sign != kNone && sign > 0 && sign + 4 == digits.size() && digit(digits[sign - 1]) &&
      digits.find('.') < sign) {
    digits.insert(sign, "e");
  }
  double value = 0;
  const char *last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, value);
  if (end != last) return std::nullopt;
  return error == std::errc() ? value : std::strtod(digits.c_str(), nullptr);  // beyond the range
}

Values Table::column(size_t index) const {
  Values values(rows());
  for (size_t row = 0; row < values.size(); ++row) values[row] = cells[row * columns + index];
  return values;
}

Cells split_cells(std::string_view line, char separator) {
  Cells cells;
  const std::string marks = separator == ' ' ? " \t" : std::string(1, separator);
  for (size_t first = 0; first <= line.size();) {
    const size_t start = line.find_first_not_of(' ', first);
    const bool quoted = start != kNone && (line[start] == '"' || line[start] == '\'');
    const size_t close = quoted ? line.find(line[start], start + 1) : kNone;
    const size_t end =
        std::min(line.size(), line.find_first_of(marks, close != kNone ? close : first));
    std::string_view cell = trim(line.substr(first, end - first));
    if (close != kNone && cell.size() > 1 && cell.back() == cell.front())
      cell = trim(cell.substr(1, cell.size() - 2));
    if (separator != ' ' || end > first) cells.push_back(cell);
    first = end + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

Table parse_table(const std::string &bytes, const Reading &reading) {
  return Parser(bytes, reading).parse();
}
