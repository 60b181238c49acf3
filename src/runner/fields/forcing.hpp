// A case's source and damping, which may change in time.
#pragma once

#include <optional>

#include "case/case.hpp"
#include "fields/field_formula.hpp"

// fixed + scale · formula(t)
struct Term {
  bool timed() const { return formula.has_value(); }
  void add_timed_part(double time, double *values) const;
  Values at(double time) const;

  std::string name;                          // as the library and the output call it
  Values fixed = {};                         // empty until it is loaded
  std::optional<FieldFormula> formula = {};  // only one that uses t
  double scale = 1;
};

class Forcing {
 public:
  // It reads no file, so every process may make one.
  Forcing(const Case &setup, const Mesh &mesh);

  // Fills in the fixed parts, and scales the source.
  void load();

  bool timed() const { return source.timed() || damping.timed(); }
  std::array<Term *, 2> terms() { return {&source, &damping}; }
  std::array<const Term *, 2> terms() const { return {&source, &damping}; }

  // The case's source_power or source_action, if it has one.
  std::optional<Entry> source_rate() const;
  // What that key measures.
  double rate_of(const Values &values) const;

  Term source{"source"}, damping{"damping"};

 private:
  void scale_source(const Entry &rate);

  const Case &setup_;
  const Mesh &mesh_;
};
