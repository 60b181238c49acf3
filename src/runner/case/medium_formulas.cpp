#include "case/medium_formulas.hpp"

#include <cmath>

namespace {

// Whether a formula looks at the components of any of its waves.
bool uses_direction(const Formula &formula, int waves) {
  for (int i = 0; i < waves * kWaveVariables; ++i) {
    if (const int own = i % kWaveVariables; own != kK && own != kOmega && formula.uses(i))
      return true;
  }
  return false;
}

// A kernel may use ω, which the library does not pass. A solver of a few nodes tells the formula.
Entry built_in_dispersion(const Entries &setup) {
  std::string lines = "points = 4\nthreads = 1\n";
  for (const std::string name : {"dispersion", "c1", "alpha", "c2", "beta"}) {
    if (setup.given(name)) lines += name + " = " + setup.entry(name).value + "\n";
  }
  const OptionsOwner options = make_options();
  wk_solver *made = nullptr;
  if (wk_options_parse(options.get(), lines.c_str()) != WK_OK ||
      wk_create(options.get(), &made) != WK_OK)
    throw Failure(setup.path() + ": " + wk_last_error());
  return {"dispersion", Solver(made).text("omega_formula"), setup.path()};
}

MediumFormulas &self(void *context) { return *static_cast<MediumFormulas *>(context); }

}  // namespace

std::vector<std::string> wave_variables(const std::string &ending) {
  return {"k" + ending,  "kx" + ending, "ky" + ending,
          "kz" + ending, "kh" + ending, "omega" + ending};
}

void set_wave(double *values, const double *k, int dim) {
  for (int i = 0; i < 3; ++i) values[kKx + i] = i < dim ? k[i] : 0;
  const double horizontal = values[kKx] * values[kKx] + values[kKy] * values[kKy];
  values[kKh] = std::sqrt(horizontal);
  values[kK] = std::sqrt(horizontal + values[kKz] * values[kKz]);
}

MediumFormulas::MediumFormulas(const Entries &setup, wk_options *options) {
  int64_t dim = 0;
  check(wk_options_get_int(options, "dim", &dim));
  dim_ = static_cast<int>(dim);
  for (const std::string part : kMediumParts) {
    for (const std::string &rival : {part, std::string("medium")}) {
      if (!setup.given(part + "_formula") || !setup.given(rival) ||
          setup.choice(rival) == "custom" || setup.choice(rival) == "none")
        continue;
      setup.entry(part + "_formula")
          .refuse(part + "_formula cannot act with " + rival + " = " + setup.choice(rival) +
                  "; leave one out");
    }
  }

  std::vector<std::string> names = wave_variables();
  names.pop_back();
  const bool own_dispersion = setup.given("dispersion_formula");
  dispersion_.emplace(
      own_dispersion ? setup.entry("dispersion_formula") : built_in_dispersion(setup), names);
  const bool directed = uses_direction(*dispersion_, 1);
  if (own_dispersion && directed) {
    check(wk_options_set_vector_dispersion(
        options, [](const double *k, void *c) { return self(c).omega(k, self(c).dim_); }, this));
  } else if (own_dispersion) {
    check(wk_options_set_dispersion(
        options, [](double k, void *c) { return self(c).omega(&k, 1); }, this));
  }
  if (setup.given("kernel_formula")) set_kernel(setup.entry("kernel_formula"), directed, options);
  if (setup.given("quartet_kernel_formula"))
    set_quartet_kernel(setup.entry("quartet_kernel_formula"), options);
}

void MediumFormulas::set_kernel(const Entry &entry, bool directed, wk_options *options) {
  std::vector<std::string> names;
  for (const char *leg : {"1", "2", "3"}) {
    for (const std::string &name : wave_variables(leg)) names.push_back(name);
  }
  kernel_.emplace(entry, names);
  if (directed || uses_direction(*kernel_, 3)) {
    const auto call = [](const double *k1, const double *k2, const double *k3, void *c) {
      return self(c).kernel({k1, k2, k3}, self(c).dim_);
    };
    check(wk_options_set_vector_kernel(options, call, this));
  } else {
    const auto call = [](double k1, double k2, double k3, void *c) {
      return self(c).kernel({&k1, &k2, &k3}, 1);
    };
    check(wk_options_set_kernel(options, call, this));
  }
}

void MediumFormulas::set_quartet_kernel(const Entry &entry, wk_options *options) {
  quartet_kernel_.emplace(entry, std::vector<std::string>{"k1", "k2", "k3", "k4", "omega1",
                                                          "omega2", "omega3", "omega4"});
  const auto call = [](double k1, double k2, double k3, double k4, void *c) {
    return self(c).quartet_kernel({k1, k2, k3, k4});
  };
  check(wk_options_set_quartet_kernel(options, call, this));
}

double MediumFormulas::omega(const double *k, int dim) {
  Formula &formula = dispersion_.value();
  set_wave(formula.values(), k, dim);
  return formula.evaluate();
}

double MediumFormulas::kernel(const std::array<const double *, 3> &k, int dim) {
  Formula &formula = kernel_.value();
  for (size_t leg = 0; leg < 3; ++leg) {
    double *values = formula.values() + leg * kWaveVariables;
    set_wave(values, k[leg], dim);
    if (formula.uses(leg * kWaveVariables + kOmega)) values[kOmega] = omega(k[leg], dim);
  }
  return formula.evaluate();
}

double MediumFormulas::quartet_kernel(const std::array<double, 4> &k) {
  Formula &formula = quartet_kernel_.value();
  for (size_t leg = 0; leg < k.size(); ++leg) {
    formula.values()[leg] = k[leg];
    if (formula.uses(k.size() + leg)) formula.values()[k.size() + leg] = omega(&k[leg], 1);
  }
  return formula.evaluate();
}
