// From the bytes of a case file to names, values and numbers.
#pragma once

#include "base/library.hpp"

struct Entry {
  [[noreturn]] void refuse(const std::string &cause) const { throw Failure(where + ": " + cause); }

  std::string name;   // in lower case
  std::string value;  // without its quotes
  std::string where;  // "file:line"
};

// Refuses more than 1 MB, without reading it all.
std::string read_case_file(const std::string &path);

// Reads UTF-8, UTF-16 or any 8-bit code. Refuses a name that is given twice.
std::vector<Entry> split_entries(const std::string &bytes, const std::string &source);

// Reads one `name = value`.
Entry parse_entry(std::string_view line, const std::string &where);

// One or more finite numbers, between blanks or commas, and in brackets or not.
Values parse_numbers(const Entry &entry);
