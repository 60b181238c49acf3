// Bad input gets a status and a message that names the cause, and the solver keeps its state.
#include <cstring>
#include <thread>

#include "common/suite.hpp"

namespace {

// A solver whose state is checked again when the test ends.
struct Guarded : Solver {
  Guarded() : Solver("points=8 radius=2") {
    set(sample(lopsided));
    step(2);
    before = values();
  }
  void check_untouched() const {
    CHECK(values() == before);
    CHECK(real("time") == 0.001 && real("dt") == 0.0005 && real("next_step") == 0);
    CHECK(max_abs(array("source")) == 0);
  }
  Values before;
};

double bytes_needed(const std::string &options) {
  CHECK_FAILS(try_create(options + " memory_limit=1"), WK_ERR_MEMORY, "memory_limit");
  return std::stod(std::strstr(wk_last_error(), "needs ") + 6);
}

}  // namespace

TEST(null_pointers) {
  const Guarded solver;
  const Options options("");
  wk_solver *s = solver.get();
  wk_options *o = options.get();
  Values data(128);
  double *d = data.data();
  int64_t n = 0;
  char text[64];
  const auto hook = [](void *) {};
  for (const wk_status status :
       {wk_options_create(nullptr),
        wk_options_set_int(nullptr, "dim", 2),
        wk_options_set_int(o, nullptr, 2),
        wk_options_set_real(nullptr, "dt", 1),
        wk_options_set_real(o, nullptr, 1),
        wk_options_set_string(nullptr, "method", "auto"),
        wk_options_set_string(o, nullptr, "auto"),
        wk_options_set_string(o, "method", nullptr),
        wk_options_parse(nullptr, ""),
        wk_options_parse(o, nullptr),
        wk_options_set_dispersion(o, nullptr, nullptr),
        wk_options_set_kernel(o, nullptr, nullptr),
        wk_create(o, nullptr),
        wk_step(nullptr, 1),
        wk_advance(nullptr, 1),
        wk_set_progress(nullptr, nullptr, nullptr),
        wk_collision(nullptr, d, d, 64),
        wk_collision(s, nullptr, d, 64),
        wk_collision(s, d, nullptr, 64),
        wk_set_values(nullptr, d, 64),
        wk_set_values(s, nullptr, 64),
        wk_get_values(nullptr, d, 64),
        wk_get_values(s, nullptr, 64),
        wk_set_coeffs(nullptr, d, 64),
        wk_set_coeffs(s, nullptr, 64),
        wk_get_coeffs(nullptr, d, 64),
        wk_get_coeffs(s, nullptr, 64),
        wk_get_int(nullptr, "size", &n),
        wk_get_int(s, nullptr, &n),
        wk_get_int(s, "size", nullptr),
        wk_get_real(nullptr, "max", d),
        wk_get_real(s, nullptr, d),
        wk_get_real(s, "max", nullptr),
        wk_get_string(nullptr, "method", text, 64),
        wk_get_string(s, nullptr, text, 64),
        wk_get_string(s, "method", nullptr, 64),
        wk_set_real(nullptr, "dt", 1),
        wk_set_real(s, nullptr, 1),
        wk_get_array_size(nullptr, "axis", &n),
        wk_get_array_size(s, nullptr, &n),
        wk_get_array_size(s, "axis", nullptr),
        wk_get_array(nullptr, "axis", d, 8),
        wk_get_array(s, nullptr, d, 8),
        wk_get_array(s, "axis", nullptr, 8),
        wk_set_array(nullptr, "source", d, 64),
        wk_set_array(s, nullptr, d, 64),
        wk_set_array(s, "source", nullptr, 64),
        wk_set_fftw_lock(hook, nullptr, nullptr),
        wk_create_distributed(o, 0, 1, nullptr, nullptr, nullptr, nullptr)}) {
    CHECK_FAILS(status, WK_ERR_ARGUMENT, "NULL");
  }
  wk_destroy(nullptr);
  wk_options_destroy(nullptr);
  solver.check_untouched();
}

TEST(wrong_counts) {
  const Guarded solver;
  wk_solver *s = solver.get();
  Values data(256);
  double *d = data.data();
  for (const int64_t count :
       {int64_t{63}, int64_t{128}, int64_t{0}, int64_t{-1}, (int64_t{1} << 32U) + 64, INT64_MAX}) {
    for (const wk_status status :
         {wk_set_values(s, d, count), wk_get_values(s, d, count), wk_set_coeffs(s, d, count),
          wk_get_coeffs(s, d, count), wk_collision(s, d, d, count),
          wk_get_array(s, "omega", d, count), wk_set_array(s, "source", d, count)}) {
      CHECK_FAILS(status, WK_ERR_ARGUMENT, std::to_string(count).c_str(), "64");
    }
  }
  char text[8];
  CHECK_FAILS(wk_get_string(s, "method", text, sizeof text), WK_ERR_ARGUMENT, "8 characters");
  solver.check_untouched();
}

TEST(unknown_names_get_a_suggestion) {
  const Guarded solver;
  double value = 0;
  int64_t count = 0;
  CHECK_FAILS(wk_options_set_int(Options("").get(), "ponts", 8), WK_ERR_NAME, "'ponts'",
              "'points'");
  CHECK_FAILS(wk_options_set_string(Options("").get(), "dealias", "preball"), WK_ERR_VALUE,
              "'pre_ball'?");
  CHECK_FAILS(wk_get_real(solver.get(), "enrgy", &value), WK_ERR_NAME, "'energy'");
  CHECK_FAILS(wk_get_int(solver.get(), "energy", &count), WK_ERR_NAME, "wk_get_real");
  CHECK_FAILS(wk_get_real(solver.get(), "method", &value), WK_ERR_NAME, "wk_get_string");
  CHECK_FAILS(wk_get_array_size(solver.get(), "line_width", &count), WK_ERR_NAME, "'linewidth'");
  CHECK_FAILS(wk_set_real(solver.get(), "radius", 1), WK_ERR_NAME, "before wk_create");
  CHECK_FAILS(wk_set_array(solver.get(), "omega", solver.before.data(), 64), WK_ERR_NAME,
              "source and damping");
  solver.check_untouched();
}

TEST(values_that_are_not_finite) {
  const Guarded solver;
  wk_solver *s = solver.get();
  for (const double bad : {NAN, INFINITY, -INFINITY}) {
    Values data(128);
    data[22] = bad;
    CHECK_FAILS(wk_set_values(s, data.data(), 64), WK_ERR_VALUE, "index 22", "(2, -2)");
    CHECK_FAILS(wk_collision(s, data.data(), data.data(), 64), WK_ERR_VALUE, "index 22");
    CHECK_FAILS(wk_set_array(s, "source", data.data(), 64), WK_ERR_VALUE, "source", "index 22");
    CHECK_FAILS(wk_set_coeffs(s, data.data(), 64), WK_ERR_VALUE, "index 11");
    CHECK_FAILS(wk_advance(s, bad), WK_ERR_VALUE, "finite");
    for (const char *name : {"time", "dt", "next_step"})
      CHECK_FAILS(wk_set_real(s, name, bad), WK_ERR_VALUE, name);
  }
  CHECK_FAILS(wk_step(s, -1), WK_ERR_VALUE, "steps");
  CHECK_FAILS(wk_advance(s, 0), WK_ERR_VALUE, "before");
  CHECK_FAILS(wk_advance(s, 1e300), WK_ERR_VALUE, "dt");
  CHECK_FAILS(wk_set_real(s, "dt", 0), WK_ERR_VALUE, "above 0");
  CHECK_FAILS(wk_set_real(s, "next_step", -1), WK_ERR_VALUE, "0 or more");
  solver.check_untouched();
}

TEST(coefficients_of_no_real_f) {
  const Guarded solver;
  Values a = solver.coeffs();
  a[2 * 45 + 1] += 1e-3;
  CHECK_FAILS(wk_set_coeffs(solver.get(), a.data(), 64), WK_ERR_VALUE, "no real f", "(-1, -1)");
  a = solver.coeffs();
  a[1] = 1e-3;  // n = (-N, -N) is its own mirror image
  CHECK_FAILS(wk_set_coeffs(solver.get(), a.data(), 64), WK_ERR_VALUE, "(-4, -4)");
  for (size_t i = 0; i < a.size(); ++i) a[i] = i % 2 == 0 ? 1e308 : 0;
  CHECK_FAILS(wk_set_coeffs(solver.get(), a.data(), 64), WK_ERR_VALUE, "overflows");
  solver.check_untouched();
}

TEST(weights_that_overflow) {
  for (const auto &route : combinations({{"method=pair_sum", "method=pair_fft", "method=direct",
                                          "method=convolution dealias=none", "scheme=conservative"},
                                         {"points=12 alpha=1.5"}})) {
    set_case(route);
    CHECK_FAILS(try_create(route + "rho=200"), WK_ERR_MODEL, "overflows", "rho");
    CHECK_FAILS(try_create(route + "strength=1e308"), WK_ERR_MODEL, "overflows", "strength");
    if (route[0] == 'm') CHECK_FAILS(try_create(route + "rho=-1"), WK_ERR_MODEL, "negative rho");
  }
  CHECK_FAILS(try_create("alpha=400"), WK_ERR_MODEL, "omega", "overflows");
}

TEST(a_problem_too_large_is_refused_with_its_size) {
  for (const char *options :
       {"points=16777216", "dim=3 points=16777216", "dim=3 points=2048 dealias=none",
        "dim=3 points=128 method=pair_fft", "points=2048 method=direct",
        "dim=3 points=4096 scheme=conservative alpha=1.5"}) {
    set_case(options);
    CHECK_FAILS(try_create(options), WK_ERR_MEMORY, "needs", "bytes", "lower points");
  }
}

TEST(the_stated_need_covers_what_is_held) {
  for (const auto &options :
       combinations({{"points=8", "points=96", "dim=3 points=24"},
                     {"", "dealias=none method=pair_sum", "dealias=pre_box method=pair_sum",
                      "dealias=none method=convolution", "scheme=conservative alpha=1.5",
                      "scheme=conservative alpha=3", "scheme=conservative c2=0.01 beta=2"},
                     {"integrator=rkc threads=2", "integrator=rkc threads=9"}})) {
    set_case(options);
    const double need = bytes_needed(options);
    const double held =
        Solver(options + "memory_limit=" + std::to_string(std::lround(need))).real("memory_bytes");
    CHECK_BELOW(held, need);
    // The estimate allows for every thread, though a small problem uses only a few.
    if (held > 1e6 && options.find("threads=2") != std::string::npos) CHECK_BELOW(need, 2.5 * held);
  }
}

TEST(divergence_keeps_the_last_finite_state) {
  for (const std::string integrator : {"euler", "heun", "ssprk3", "rk4"}) {
    const Options options("equation=three_wave rho=2 alpha=1.5 points=32 integrator=" + integrator);
    const Solver solver(options);
    solver.set(solver.sample(gaussian));
    CHECK_FAILS(wk_step(solver.get(), 1000), WK_ERR_DIVERGED, "lower dt", "rkc");
    const Solver twin(options);
    twin.set(twin.sample(gaussian));
    twin.step(solver.integer("steps"));
    CHECK(twin.values() == solver.values() && twin.real("time") == solver.real("time"));
    CHECK(solver.real("time") > 0 && std::isfinite(max_abs(solver.values())));
  }
}

TEST(an_overflowing_collision_leaves_q_alone) {
  const Guarded solver;
  const Values f(64, 1e200);
  Values q(64, 7);
  CHECK_FAILS(wk_collision(solver.get(), f.data(), q.data(), 64), WK_ERR_DIVERGED, "overflows");
  CHECK(q == Values(64, 7));
  solver.check_untouched();
}

TEST(each_thread_has_its_own_message) {
  CHECK_FAILS(wk_step(nullptr, 1), WK_ERR_ARGUMENT, "solver");
  std::string fresh = "unset";
  std::thread([&] {
    fresh = wk_last_error();
    wk_options_create(nullptr);
  }).join();
  CHECK(fresh.empty() && std::strstr(wk_last_error(), "'solver'") != nullptr);
}
