// Every route of the spectral scheme, against each other and against the definition.
#include <functional>

#include "common/suite.hpp"

namespace {

std::vector<std::string> all_masks() {
  return {"dealias=pre_ball", "dealias=pre_box", "dealias=post", "dealias=none"};
}

struct Definition {
  Values q, linewidth;
  int64_t ordered_pairs = 0;
};

// The sum over all ordered pairs, written straight from the method page.
Definition by_definition(const Solver &solver, const Values &f,
                         const std::function<double(double)> &omega) {
  const auto nodes = solver.nodes();
  const int64_t points = solver.integer("points");
  const int64_t dim = solver.integer("dim");
  const double h = 2 * solver.real("radius") / static_cast<double>(points);
  const double cutoff =
      (std::floor(solver.real("dealias_fraction") * static_cast<double>(points) / 2 + 1e-9) +
       1e-6) *
      h;
  const double c = solver.text("equation") == "three_wave" ? 0 : 1;
  const double m = solver.real("s_max");
  const double rho = solver.real("rho");
  const double scale = solver.real("strength") * std::pow(h, dim) / kPi;
  const bool ball = solver.text("dealias") == "pre_ball";
  const bool box = solver.text("dealias") == "pre_box";
  const auto outside = [&](const Vector &k) {
    return (ball && norm(k) > cutoff) ||
           (box && std::max({std::abs(k[0]), std::abs(k[1]), std::abs(k[2])}) > cutoff);
  };

  Definition result{Values(f.size()), Values(f.size())};
  for (size_t i2 = 0; i2 < f.size(); ++i2) {
    for (size_t i3 = 0; i3 < f.size(); ++i3) {
      const Vector &k2 = nodes[i2];
      const Vector &k3 = nodes[i3];
      if (outside(k2) || outside(k3) || (ball && std::hypot(norm(k2), norm(k3)) > cutoff)) continue;
      const Vector k1{k2[0] + k3[0], k2[1] + k3[1], k2[2] + k3[2]};
      int64_t i1 = 0;
      for (int64_t axis = dim - 1; axis >= 0; --axis) {
        i1 = i1 * points + (std::lround(k1[axis] / h) + 5 * points / 2) % points;
      }
      const Vector w{omega(norm(k1)), omega(norm(k2)), omega(norm(k3))};
      const double delta = w[0] - w[1] - w[2];
      const double weight = scale * (delta == 0 ? m : std::sin(m * delta) / delta) *
                            std::pow(w[0] * w[1] * w[2], rho);
      const double f1 = outside(k1) ? 0 : f[i1];
      const double g = weight * (f[i2] * f[i3] - f1 * (f[i2] + f[i3] + c));
      result.q[i1] += g;
      result.q[i2] -= g;
      result.q[i3] -= g;
      result.linewidth[i1] += outside(k1) ? 0 : weight * (f[i2] + f[i3] + c);
      result.linewidth[i2] += weight * (f[i3] - f1);
      result.linewidth[i3] += weight * (f[i2] - f1);
      ++result.ordered_pairs;
    }
  }
  return result;
}

bool applies(const std::string &method, const std::string &options) {
  return method != "convolution" || options.find("pre_ball") == std::string::npos;
}

}  // namespace

TEST(routes_agree_on_random_f) {
  unsigned seed = 0;
  for (auto options : combinations({{"points=12", "points=10", "dim=3 points=6", "dim=3 points=4"},
                                    both_equations(),
                                    all_masks(),
                                    {"alpha=1.3 radius=3"}})) {
    // At 4 points the default cutoff would leave only pairs with a zero leg.
    if (options.find("points=4") != std::string::npos &&
        options.find("pre_") != std::string::npos) {
      options += "dealias_fraction=1 ";
    }
    const Solver fast(options + "method=pair_sum");
    const Values f = random_values(fast.size(), ++seed, -0.2);
    const Values q = fast.collision(f);
    CHECK(max_abs(q) > 0);
    for (const std::string method : {"direct", "pair_fft"}) {
      set_case(options + method);
      CHECK_BELOW(difference(Solver(options + "method=" + method).collision(f), q), 1e-12);
    }
  }
}

TEST(routes_match_the_definition) {
  const std::pair<std::string, std::function<double(double)>> dispersions[] = {
      {"rho=0 ", [](double k) { return k; }},
      {"c1=0.6 c2=0.4 beta=1.5 rho=2 strength=0.3 ",
       [](double k) { return 0.6 * k + 0.4 * std::pow(k, 1.5); }},
      {"dispersion=bogoliubov rho=0.5 s_max=1.5 ",
       [](double k) { return std::sqrt(k * k + k * k * k * k); }}};
  unsigned seed = 0;
  for (const auto &shape :
       combinations({{"points=4", "points=14", "points=16", "dim=3 points=6", "dim=3 points=8"},
                     {"dealias=pre_ball", "dealias=pre_box", "dealias=none",
                      "dealias=pre_ball dealias_fraction=1", "dealias=pre_box dealias_fraction=1",
                      "dealias=pre_box dealias_fraction=0.1"},
                     both_equations()})) {
    const auto &[medium, omega] = dispersions[++seed % 3];
    const std::string options = shape + medium + "radius=2.5 ";
    const Values f = random_values(Solver(options).size(), seed);
    const Definition expected = by_definition(Solver(options), f, omega);
    for (const std::string method : {"pair_sum", "pair_fft", "convolution"}) {
      if (!applies(method, options)) continue;
      set_case(options + method);
      const Solver solver(options + "method=" + method);
      solver.set(f);
      CHECK_BELOW(difference(solver.collision(f), expected.q), 1e-12);
      CHECK_BELOW(difference(solver.array("linewidth"), expected.linewidth), 1e-12);
    }
  }
}

TEST(triads_counts_the_unordered_pairs) {
  for (const char *options :
       {"points=20", "dim=3 points=10", "dim=3 points=8 dealias=pre_box method=pair_sum"}) {
    const Solver solver(options);
    const auto pairs =
        by_definition(solver, solver.values(), [](double k) { return k; }).ordered_pairs;
    CHECK(solver.integer("triads") == pairs / 2);
  }
}

TEST(every_instruction_set_and_thread_count_agrees) {
  for (const auto &options : combinations({{"points=26", "dim=3 points=10"}, all_masks()})) {
    const Solver reference(options + "method=pair_fft");
    const Values f = random_values(reference.size(), 7);
    const Values q = reference.collision(f);
    for (const auto &simd : instruction_sets()) {
      for (const std::string threads : {"1", "2", "5"}) {
        set_case(options + simd + " " + threads);
        const Solver solver(options + "method=pair_sum simd=" + simd + " threads=" + threads);
        CHECK(solver.text("simd") == simd);
        CHECK_BELOW(difference(solver.collision(f), q), 1e-12);
      }
    }
  }
}

TEST(convolution_matches_pair_sum) {
  for (const auto &options :
       combinations({{"points=32", "points=38 alpha=1.5 radius=5 threads=3", "dim=3 points=10"},
                     both_equations(),
                     {"dealias=none", "dealias=post", "dealias=pre_box"}})) {
    set_case(options);
    const Solver solver(options + "method=convolution");
    const Values f = random_values(solver.size(), 3);
    CHECK_BELOW(difference(solver.collision(f), Solver(options + "method=pair_sum").collision(f)),
                1e-10);
  }
}

TEST(algorithms_1_and_2_agree_after_100_steps) {
  const std::string options = "points=12 radius=2 strength=0.1 dealias=none filter=none method=";
  const Solver direct(options + "direct");
  const Solver fast(options + "pair_fft");
  const Values f = direct.sample(lopsided);
  for (const Solver *solver : {&direct, &fast}) {
    solver->set(f);
    solver->step(100);
  }
  CHECK(difference(direct.values(), f) > 0.01);
  CHECK_BELOW(difference(direct.values(), fast.values()), 1e-12);
}

TEST(same_input_and_threads_give_the_same_bits) {
  for (const auto &options : combinations({{"points=48", "dim=3 points=16 filter_cutoff=1",
                                            "points=24 radius=3 dealias=none method=convolution",
                                            "points=32 radius=4 scheme=conservative alpha=1.5"},
                                           {"threads=1", "threads=2", "threads=3"}})) {
    set_case(options);
    const auto run = [&] {
      const Solver solver(options);
      solver.set(solver.sample(lopsided));
      solver.step(3);
      return solver.values();
    };
    CHECK(run() == run());
  }
}

TEST(auto_follows_cost_and_memory) {
  CHECK(Solver("").text("method") == "pair_sum");
  CHECK(Solver("points=16 dealias=none").text("method") == "pair_sum");
  CHECK(Solver("points=384 dealias=none").text("method") == "convolution");
  CHECK(Solver("points=128 dealias=pre_box threads=1").text("method") == "pair_sum");
  CHECK(Solver("points=128 dealias=pre_box threads=1 memory_limit=1e7").text("method") ==
        "convolution");
}

TEST(convolution_says_why_it_cannot_apply) {
  CHECK_FAILS(try_create("method=convolution"), WK_ERR_CONFLICT, "pre_ball", "pre_box");
  CHECK_FAILS(try_create("method=convolution dealias=none kernel=capillary alpha=1.5"),
              WK_ERR_CONFLICT, "kernel = power");
  CHECK_FAILS(try_create("method=convolution dealias=none s_max=1e9"), WK_ERR_CONFLICT, "s_max");
}
