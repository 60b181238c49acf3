// The few numbers that sum up a finished run.
#pragma once

#include <optional>

#include "base/mesh.hpp"
#include "case/case.hpp"

struct Result {
  std::string name;
  double value;
  double spread = 0;  // how much it depends on where in the fit's range it is taken
};

// A flux, and the root of it that f is proportional to.
struct Cascade {
  const char *flux;  // the library's name
  double (*root)(double);
  const char *factor;  // in words
};

// A range of k over which f is fitted by a power law, and the exponent that its constant refers to.
struct Fit {
  double low, high, exponent;
  const Cascade *cascade = nullptr;  // none if both terms act
};

struct Results {
  std::vector<Result> list;
  std::optional<Fit> fit;
};

// All ranks call it. Without `fit`, the case's fit_range serves, or else the middle of any range of
// constant flux.
Results results_of(const Case &setup, const Solver &solver, const Mesh &mesh,
                   std::optional<Fit> fit);
