// The conservative scheme's operator: invariants, equilibria, and its definition.
#include "common/suite.hpp"

namespace {

std::vector<std::string> all_media() {
  return combinations({{"points=24 alpha=1.5", "points=26 kernel=capillary alpha=1.5",
                        "points=22 alpha=2 rho=-0.5", "dim=3 points=12 c1=0.6 c2=0.4 beta=1.5",
                        "dim=3 points=14 dispersion=bogoliubov kernel=bogoliubov"},
                       both_equations(),
                       {"scheme=conservative radius=4"}});
}

bool quantum(const Solver &solver) { return solver.text("equation") != "three_wave"; }

// |Σ weight · q| / Σ |weight · q|
double imbalance(const Values &weight, const Values &q) {
  long double sum = 0;
  long double scale = 0;
  for (size_t i = 0; i < q.size(); ++i) {
    sum += weight[i] * q[i];
    scale += std::abs(weight[i] * q[i]);
  }
  return static_cast<double>(std::abs(sum) / scale);
}

void check_invariants(const Solver &solver, const Values &q) {
  CHECK_BELOW(imbalance(solver.array("omega"), q), 1e-13);
  for (int axis = 0; axis < solver.integer("dim"); ++axis) {
    CHECK_BELOW(imbalance(solver.sample([&](const Vector &k) { return k[axis]; }), q), 1e-13);
  }
}

// Every crossing of every j1, written straight from the method page, for ω = k^alpha and ρ = 1.
class Definition {
 public:
  Definition(const Solver &solver, const Values &f)
      : q(f.size()),
        linewidth(f.size()),
        f_(f),
        dim_(solver.integer("dim")),
        points_(solver.integer("points")),
        h_(2 * solver.real("radius") / static_cast<double>(points_)),
        alpha_(solver.real("alpha")),
        c_(quantum(solver) ? 1 : 0) {
    std::vector<Vector> lattice = solver.nodes();
    for (Vector &j : lattice)
      j = {std::round(j[0] / h_), std::round(j[1] / h_), std::round(j[2] / h_)};
    for (const Vector &j1 : lattice) {
      for (const Vector &a : lattice) {
        for (int axis = 0; axis < dim_; ++axis) try_edge(j1, a, axis);
      }
    }
  }

  Values q, linewidth;
  int64_t crossings = 0;

 private:
  static Vector minus(const Vector &a, const Vector &b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  }
  bool active(const Vector &j) const {
    return norm(j) > 0 && 2 * norm(j) <= static_cast<double>(points_ - 2);
  }
  double omega(const Vector &j) const { return std::pow(h_ * norm(j), alpha_); }
  int64_t index(const Vector &j) const {
    int64_t i = 0;
    for (int64_t axis = dim_ - 1; axis >= 0; --axis)
      i = i * points_ + std::lround(j[axis]) + points_ / 2;
    return i;
  }

  double between(const Vector &a, const Vector &b, double r) const {
    const double fa = f_[index(a)];
    const double fb = f_[index(b)];
    const double harmonic = 1 / ((1 - r) / fa + r / fb);
    if (c_ == 0) return harmonic;
    return std::min(4 * harmonic,
                    1 / std::expm1((1 - r) * std::log1p(1 / fa) + r * std::log1p(1 / fb)));
  }

  void try_edge(const Vector &j1, const Vector &a, int axis) {
    Vector b = a;
    b[axis] += 1;
    const Vector c = minus(j1, a);
    const Vector d = minus(j1, b);
    if (!active(j1) || !active(a) || !active(b) || !active(c) || !active(d)) return;
    const auto snap = [&](double x) { return std::abs(x) < 1e-13 * omega(j1) ? 0 : x; };
    const double at_a = snap(omega(j1) - omega(a) - omega(c));
    const double at_b = snap(omega(j1) - omega(b) - omega(d));
    if ((at_a >= 0) == (at_b >= 0)) return;
    const double r = at_a / (at_a - at_b);
    Vector j2 = a;
    j2[axis] += r;
    const Vector j3 = minus(j1, j2);
    Vector g{};
    for (int i = 0; i < 3; ++i) {
      g[i] =
          alpha_ / h_ *
          (omega(j3) * j3[i] / std::pow(norm(j3), 2) - omega(j2) * j2[i] / std::pow(norm(j2), 2));
    }
    const double w = std::pow(h_, dim_ - 1) * std::abs(g[axis]) / std::pow(norm(g), 2) * omega(j1) *
                     omega(j2) * omega(j3);
    const double f1 = f_[index(j1)];
    const double f2 = between(a, b, r);
    const double f3 = between(c, d, r);
    const double term = w * (f2 * f3 - f1 * (f2 + f3 + c_));
    q[index(j1)] += term;
    linewidth[index(j1)] += w * (f2 + f3 + c_);
    for (const auto &[node, share, other] :
         {std::tuple{a, 1 - r, f3}, {b, r, f3}, {c, 1 - r, f2}, {d, r, f2}}) {
      q[index(node)] -= share * term;
      linewidth[index(node)] += share * w * (other - f1);
    }
    ++crossings;
  }

  Values f_;
  int64_t dim_, points_;
  double h_, alpha_, c_;
};

}  // namespace

TEST(matches_the_definition_on_every_instruction_set) {
  // With alpha = 2, D is exactly 0 at many nodes.
  for (const auto &options : combinations({{"points=20", "dim=3 points=12"},
                                           {"alpha=1.5", "alpha=2"},
                                           both_equations(),
                                           {"scheme=conservative radius=3"}})) {
    // Six decades, so that the cap acts.
    Values f = random_values(Solver(options).size(), 5, -4, 2);
    for (double &value : f) value = std::pow(10, value);
    const Definition expected(Solver(options), f);
    for (const auto &simd : instruction_sets()) {
      for (const std::string threads : {"1", "3"}) {
        set_case(options + simd + " " + threads);
        const Solver solver(options + "simd=" + simd + " threads=" + threads);
        solver.set(f);
        CHECK_BELOW(difference(solver.collision(f), expected.q), 1e-12);
        CHECK_BELOW(difference(solver.array("linewidth"), expected.linewidth), 1e-12);
        CHECK(solver.integer("triads") == expected.crossings / 2);
      }
    }
  }
}

TEST(conserves_energy_and_momentum_and_makes_entropy) {
  unsigned seed = 0;
  for (const auto &options : all_media()) {
    set_case(options);
    const Solver solver(options);
    for (int trial = 0; trial < 5; ++trial) {
      const Values f = random_values(solver.size(), ++seed);
      const Values q = solver.collision(f);
      check_invariants(solver, q);
      double production = 0;
      for (size_t i = 0; i < f.size(); ++i)
        production += q[i] * (quantum(solver) ? std::log1p(1 / f[i]) : 1 / f[i]);
      CHECK(production > 0);
    }
  }
}

TEST(equilibria_are_exact) {
  for (const auto &options : all_media()) {
    const Solver solver(options);
    const Values omega = solver.array("omega");
    const auto nodes = solver.nodes();
    for (const double drift : {0.0, 0.1}) {
      for (const double temperature : {1.0, 5.0, 1e6}) {  // warm enough for the cap to be idle
        set_case(options + std::to_string(drift) + " " + std::to_string(temperature));
        Values f(omega.size());
        Values perturbed = random_values(f.size(), 1, 0.9, 1.1);
        for (size_t i = 0; i < f.size(); ++i) {
          const double mu =
              (omega[i] - drift * (nodes[i][0] - 0.5 * nodes[i][1] + 0.3 * nodes[i][2])) /
              temperature;
          f[i] = mu == 0 ? 0 : 1 / (quantum(solver) ? std::expm1(mu) : mu);
          perturbed[i] *= f[i];
        }
        CHECK_BELOW(max_abs(solver.collision(f)), 1e-12 * max_abs(solver.collision(perturbed)));
      }
    }
  }
}

TEST(an_empty_node_loses_nothing) {
  for (const auto &options : all_media()) {
    set_case(options);
    const Solver solver(options);
    CHECK(max_abs(solver.collision(Values(solver.size(), 0))) == 0);
    Values f = random_values(solver.size(), 9, -0.5, 1);
    for (size_t i = 0; i < f.size(); ++i) f[i] = f[i] > 0 ? f[i] : i % 2 == 0 ? 0 : 1e-310;
    const Values q = solver.collision(f);
    check_invariants(solver, q);
    for (size_t i = 0; i < f.size(); ++i) CHECK(f[i] > 0.0 || q[i] >= 0);
  }
}

TEST(three_wave_rates_do_not_depend_on_the_unit_of_f) {
  const Solver solver("scheme=conservative alpha=1.5 equation=three_wave points=24 radius=4");
  const Values f = solver.sample(lopsided);
  for (const double unit : {1e-120, 1e120}) {
    Values scaled = f;
    for (double &value : scaled) value *= unit;
    Values q = solver.collision(scaled);
    for (double &value : q) value /= unit * unit;
    CHECK_BELOW(difference(q, solver.collision(f)), 1e-13);
  }
}

TEST(refuses_a_dispersion_without_transversal_resonances) {
  for (const char *medium : {"", "dim=3 points=12", "alpha=0.5", "alpha=1.5 points=4"}) {
    set_case(medium);
    CHECK_FAILS(try_create(std::string("scheme=conservative ") + medium), WK_ERR_MODEL,
                "no transversal resonances", "alpha > 1", "scheme = spectral");
  }
}
