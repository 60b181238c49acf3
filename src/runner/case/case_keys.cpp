// The table of a case's own keys.
#include "case/case_keys.hpp"

namespace {

using Names = std::vector<std::string>;

struct Key : CaseKey {
  Key(const char *key_name, Kind key_kind, const char *first, const char *text)
      : CaseKey{key_name, key_kind, first, {}, {}, text} {}

  Key &with(const char *other, Names its_values = {}) {
    parents = {other};
    values = std::move(its_values);
    return *this;
  }
  Key &with_any(Names others) {
    parents = std::move(others);
    return *this;
  }
  Key &without(Names others) {
    unless = std::move(others);
    return *this;
  }
  Key &one_of(Names words) {
    choices = std::move(words);
    return *this;
  }
  Key &may_change() {
    physics = false;
    return *this;
  }
  Key &if_wanted() {
    optional = true;
    return *this;
  }
};

std::vector<CaseKey> make_keys() {
  using K = CaseKey;
  const Names shaped{"gaussian", "algebraic", "bump", "ring"};
  const Names own_source{"source_file", "source_formula"};
  const Names rates{"source_power", "source_action"};
  return {
      Key("end_time", K::kEnd, "",
          "When to stop: a time, or steady. A list of snapshots may stand in for it.")
          .may_change(),
      Key("steady_tolerance", K::kPositive, "1e-8", "The residual at which a steady run ends.")
          .may_change(),
      Key("snapshots", K::kTimes, "10",
          "How many evenly spaced snapshots follow the one at time 0, or a list of times.")
          .without({"first_snapshot"})
          .may_change(),
      Key("first_snapshot", K::kPositive, "",
          "Spaces the snapshots evenly in log time, from this time on.")
          .may_change(),
      Key("snapshots_per_decade", K::kPositive, "2", "How many then fall in a factor of ten.")
          .with("first_snapshot")
          .may_change(),
      Key("fit_range", K::kRange, "",
          "The two k between which f is fitted by a power law; otherwise inside any range of "
          "constant flux.")
          .may_change(),
      Key("dispersion_formula", K::kText, "", "omega, in k, kx, ky, kz and kh."),
      Key("kernel_formula", K::kText, "",
          "K, in k1, kx1, ky1, kz1, kh1 and omega1, and the same for legs 2 and 3."),
      Key("quartet_kernel_formula", K::kText, "", "K4, in k1 to k4 and omega1 to omega4."),
      Key("save_linewidth", K::kChoice, "no",
          "Whether each snapshot holds the linewidth: yes or no.")
          .one_of({"yes", "no"}),
      Key("initial", K::kChoice, "gaussian",
          "gaussian, algebraic, bump, ring, equilibrium, file, formula or zero.")
          .one_of(
              {"gaussian", "algebraic", "bump", "ring", "equilibrium", "file", "formula", "zero"}),
      Key("initial_amplitude", K::kNotNegative, "1", "The peak value A.").with("initial", shaped),
      Key("initial_width", K::kNumbers, "1",
          "The width w; gaussian and bump also take one per axis.")
          .with("initial", shaped),
      Key("initial_exponent", K::kPositive, "3", "The p of A / (1 + (k/w)^p).")
          .with("initial", {"algebraic"}),
      Key("initial_center", K::kNumbers, "2 1",
          "Where the Gaussian sits; missing components are 0.")
          .with("initial", {"bump"}),
      Key("initial_radius", K::kNotNegative, "3", "The r of A exp(-((k - r)/w)^2).")
          .with("initial", {"ring"}),
      Key("initial_temperature", K::kPositive, "1", "The T of mu = (omega - u.k)/T.")
          .with("initial", {"equilibrium"}),
      Key("initial_drift", K::kNumbers, "0", "The velocity u; missing components are 0.")
          .with("initial", {"equilibrium"}),
      Key("initial_file", K::kText, "",
          "HDF5, NetCDF-4, .npy or a text table, relative to the case file.")
          .with("initial", {"file"}),
      Key("initial_dataset", K::kText, "/f", "An array or a column in it.")
          .with("initial", {"file"}),
      Key("initial_axes", K::kText, "",
          "Labels for its coordinates, such as: frequency (Hz), direction (deg from).")
          .with("initial", {"file"})
          .if_wanted(),
      Key("initial_holds", K::kChoice, "",
          "What its values are: f, or a density of action, energy or variance.")
          .one_of({"f", "action", "energy", "variance"})
          .with("initial", {"file"})
          .if_wanted(),
      Key("initial_time", K::kNotNegative, "",
          "Which of its snapshots to start from; otherwise the last.")
          .with("initial", {"file"})
          .if_wanted(),
      Key("initial_formula", K::kText, "", "f, in k, kx, ky, kz, kh and omega.")
          .with("initial", {"formula"}),
      Key("source_power", K::kNotNegative, "", "The energy per unit time that the source injects."),
      Key("source_action", K::kNotNegative, "", "The action per unit time that it injects.")
          .without({"source_power"}),
      Key("source_time", K::kNotNegative, "",
          "When a source that changes with t has that power or action; otherwise 0.")
          .with_any(rates)
          .if_wanted(),
      Key("source_radius", K::kNotNegative, "3", "The r of a source shaped exp(-((k - r)/w)^2).")
          .with_any(rates)
          .without(own_source),
      Key("source_width", K::kPositive, "1", "Its w.").with_any(rates).without(own_source),
      Key("source_formula", K::kText, "", "The source, in t and the variables of initial_formula.")
          .without({"source_file"}),
      Key("source_file", K::kText, "", "The source, read as initial_file is."),
      Key("source_dataset", K::kText, "/source", "An array or a column in it.").with("source_file"),
      Key("source_axes", K::kText, "", "As initial_axes.").with("source_file").if_wanted(),
      Key("source_holds", K::kChoice, "", "As initial_holds, per unit time.")
          .one_of({"f", "action", "energy", "variance"})
          .with("source_file")
          .if_wanted(),
      Key("damping_low_rate", K::kNotNegative, "", "The damping inside damping_low_radius."),
      Key("damping_low_radius", K::kPositive, "", "Where the inner damping ends.")
          .with("damping_low_rate"),
      Key("damping_high_rate", K::kNotNegative, "",
          "The outer damping at the grid's edge; it grows as a square."),
      Key("damping_high_radius", K::kNotNegative, "", "Where the outer damping starts.")
          .with("damping_high_rate"),
      Key("damping_formula", K::kText, "",
          "A damping to add, in t and the variables of initial_formula."),
      Key("damping_file", K::kText, "", "A damping to add, read as initial_file is."),
      Key("damping_dataset", K::kText, "/damping", "An array or a column in it.")
          .with("damping_file"),
      Key("damping_axes", K::kText, "", "As initial_axes.").with("damping_file").if_wanted(),
      Key("fill_missing", K::kNotNegative, "",
          "Stands in for values that a file marks as missing."),
  };
}

}  // namespace

const std::vector<CaseKey> &case_keys() {
  static const std::vector<CaseKey> keys = make_keys();
  return keys;
}

const CaseKey *find_key(const std::string &name) {
  for (const CaseKey &key : case_keys()) {
    if (name == key.name) return &key;
  }
  return nullptr;
}
