#include "cells/doubt_list.hpp"

#include "support/text.hpp"

namespace wk {
namespace {

constexpr size_t kNamedCells = 8;
constexpr size_t kLongestText = 4095;

// Drops the words that begin as a number does.
std::string without_figures(std::string_view line) {
  std::string words;
  bool figure = false;
  for (const char letter : line) {
    const bool begins = words.empty() || words.back() == ' ' || words.back() == '(';
    figure = letter != ' ' &&
             (figure || (begins && (letter == '-' || (letter >= '0' && letter <= '9'))));
    if (!figure) words += letter;
  }
  return words;
}

}  // namespace

void DoubtList::add(Index cell, const std::string &lines) {
  for (size_t start = 0, end = 0; (end = lines.find('\n', start)) != std::string::npos;
       start = end + 1) {
    const std::string line = lines.substr(start, end - start);
    const std::string key = without_figures(line);
    const std::lock_guard<std::mutex> lock(mutex_);
    Kind &kind = kinds_[key];
    ++kind.count;
    kind.first_cells.insert(cell);
    if (*kind.first_cells.begin() == cell) kind.line = line;
    if (kind.first_cells.size() > kNamedCells) kind.first_cells.erase(--kind.first_cells.end());
  }
}

std::string DoubtList::text() const {
  std::string lines;
  for (const auto &[key, kind] : kinds_) {
    std::string cells;
    for (const Index cell : kind.first_cells) cells += concat(cells.empty() ? "" : ", ", cell);
    const Index more = kind.count - static_cast<Index>(kind.first_cells.size());
    const std::string line =
        concat(kind.count > 1 ? "cells " : "cell ", cells,
               more > 0 ? concat(" and ", more, " more") : "", ": ", kind.line, "\n");
    if (lines.size() + line.size() <= kLongestText) lines += line;
  }
  return lines;
}

}  // namespace wk
