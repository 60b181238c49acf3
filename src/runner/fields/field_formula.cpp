#include "fields/field_formula.hpp"

#include <algorithm>
#include <cmath>

#include "case/medium_formulas.hpp"

FieldFormula::FieldFormula(const Entry &entry, const Mesh &mesh) : entry_(entry), mesh_(mesh) {
  std::vector<int> known{kK, kKx, kKy, kKz, kKh, kOmega};
  if (mesh.grid == "axisymmetric") known = {kK, kKz, kKh, kOmega};
  if (mesh.grid == "radial")
    known = mesh.dim == 2 ? std::vector<int>{kK, kKh, kOmega} : std::vector<int>{kK, kOmega};
  std::vector<std::string> names(known.size());
  std::transform(known.begin(), known.end(), names.begin(),
                 [](int variable) { return wave_variables()[variable]; });
  if (entry.name != "initial_formula") names.emplace_back("t");
  formula_ = std::make_unique<Formula>(entry, names);
  timed_ = names.size() > known.size() && formula_->uses(known.size());

  for (size_t i = 0; i < mesh.size(); ++i) {
    std::array<double, kWaveVariables> wave{};
    set_wave(wave.data(), mesh.wave_vector(i).data(), 3);
    wave[kOmega] = mesh.omega[i];
    for (const int variable : known) variables_.push_back(wave[variable]);
  }
}

Values FieldFormula::at(double time) const {
  Values values(mesh_.size());
  const size_t count = variables_.size() / values.size();
  if (timed_) formula_->values()[count] = time;
  for (size_t i = 0; i < values.size(); ++i) {
    std::copy_n(&variables_[i * count], count, formula_->values());
    values[i] = formula_->evaluate();
    if (std::isfinite(values[i])) continue;
    const Vector k = mesh_.wave_vector(i);
    entry_.refuse(entry_.name + " is " + (std::isnan(values[i]) ? "nan" : to_text(values[i])) +
                  " at the wave vector (" + to_text(k[0], 6) + ", " + to_text(k[1], 6) +
                  (mesh_.dim == 3 ? ", " + to_text(k[2], 6) : "") + ")" +
                  (timed_ ? " and t = " + to_text(time, 6) : "") +
                  "; it must be finite, so guard it as in k > 0 ? 1/k : 0");
  }
  return values;
}
