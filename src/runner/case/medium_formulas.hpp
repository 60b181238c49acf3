// The formulas of a medium as the library's callbacks.
#pragma once

#include <optional>

#include "case/entries.hpp"
#include "case/formula.hpp"

// The variables of one wave. A kernel has each for each leg, with its number appended.
enum WaveVariable { kK, kKx, kKy, kKz, kKh, kOmega, kWaveVariables };
std::vector<std::string> wave_variables(const std::string &ending = "");
// All but ω.
void set_wave(double *values, const double *k, int dim);

// Each is an option of the library, and with _formula a key of a case.
constexpr const char *kMediumParts[] = {"dispersion", "kernel", "quartet_kernel"};

class MediumFormulas {
 public:
  // Sets the callbacks, which refer to this object. Formulas in moduli alone serve every grid.
  MediumFormulas(const Entries &setup, wk_options *options);

 private:
  void set_kernel(const Entry &entry, bool directed, wk_options *options);
  void set_quartet_kernel(const Entry &entry, wk_options *options);
  double omega(const double *k, int dim);
  double kernel(const std::array<const double *, 3> &k, int dim);
  double quartet_kernel(const std::array<double, 4> &k);

  int dim_;
  std::optional<Formula> dispersion_, kernel_, quartet_kernel_;
};
