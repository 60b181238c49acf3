// dispersion_formula and kernel_formula as the library's callbacks.
#pragma once

#include <optional>

#include "formula.hpp"

class Case;

// The variables of one wave. A kernel has each for each leg, with its number appended.
enum WaveVariable { kK, kKx, kKy, kKz, kKh, kOmega, kWaveVariables };
std::vector<std::string> wave_variables(const std::string &ending = "");
// All but ω.
void set_wave(double *values, const double *k, int dim);

class MediumFormulas {
 public:
  // Sets the callbacks, which refer to this object. Formulas in moduli alone serve every grid.
  MediumFormulas(const Case &setup, wk_options *options);

 private:
  double omega(const double *k, int dim);
  double kernel(const std::array<const double *, 3> &k, int dim);

  int dim_;
  std::optional<Formula> dispersion_, kernel_;
};
