// What the name and the units of a column or a coordinate say, as in "freq (Hz)" or "log10 k".
#pragma once

#include <string>

struct Units {
  // Whether they are known, and name at least one unit.
  bool any() const {
    return known && (hertz > 0 || seconds > 0 || length || cycles || radians || degrees || energy);
  }

  double hertz = 0, seconds = 0;  // the size of a unit of frequency or of time, if there is one
  bool length = false, cycles = false, radians = false, degrees = false, energy = false;
  bool inverse = false;  // whether anything divides
  bool known = true;     // whether every word is
};

Units units_in(const std::string &text);

// What the units of a density say that it is per.
struct Band {
  double seconds = 0;    // the size of a unit of time that multiplies, as in "m2 s"
  int radians = 0;       // how many divide
  bool angular = false;  // whether one is that of "/(rad/s)" or "/(rad/m)"
};

Band band_in(const std::string &text);

struct Label {
  enum Evidence { kNothing, kUnits, kName, kOwnName };  // the last is a name of the axis itself

  explicit Label(const std::string &whole);

  // The axis's value for a number in the file.
  double convert(double x) const;
  bool linear() const { return base == 0 && !reciprocal; }
  // As "f*k^4" is in "f|n".
  bool is_formula_in(const std::string &symbols) const;
  bool is_formula_of_k() const;

  std::string text;
  std::string name;  // in lower case, without units, marks and words such as "wave"
  Units units;
  // "kx", "ky", "kz", "k", "kh", "omega", "theta" or "time", or "" if it says none of them.
  std::string axis;
  Evidence evidence = kNothing;
  std::string reading;  // for a note, unless the numbers stand as they are
  std::string fault;    // why it cannot be a coordinate, and the cure

  double base = 0;    // of the logarithm that was taken, if any; NaN if it is not stated
  double factor = 1;  // the size of the unit, as in "10^3 rad/m"
  bool unclear_factor = false;
  bool reciprocal = false;
  bool cyclic = false;  // whether a frequency counts cycles
  double scale = 1, offset = 0;
};

inline std::string axis_name(const std::string &text) { return Label(text).axis; }
