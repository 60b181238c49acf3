// The arithmetic in a label, as in "k (10^3 rad/m)", "k/pi" or "f*k^4". The text is in lower case.
#pragma once

#include <string>

struct Factor {
  double size = 1;       // the quantity is this times the number in the file
  bool of_pi = false;    // whether pi is the unit
  bool unclear = false;  // whether a number is left that may be a factor, one way or the other
};

// Removes a plain factor from the text.
Factor take_factor(std::string &text);

// Whether a number stands among the units, as in "rad/100 m". A range such as "0 to 360" is none.
bool has_loose_number(const std::string &text);

// Whether the text is a product, a power or a root of one of the symbols, which have bars between.
bool is_formula_in(const std::string &text, const std::string &symbols);

// Whether the text works on k or omega, as "1e-3*k^2" does.
bool is_formula_of_k(const std::string &text);
