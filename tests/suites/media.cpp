// The built-in media against their textbook formulas, given as the host's callbacks.
#include <thread>

#include "common/suite.hpp"

namespace {

struct Caller {
  std::thread::id thread = std::this_thread::get_id();
  bool allowed = true, misused = false;

  static void note(void *context) {
    auto &caller = *static_cast<Caller *>(context);
    if (!caller.allowed || caller.thread != std::this_thread::get_id()) caller.misused = true;
  }
};

double three_halves(double k, void *context) {
  Caller::note(context);
  return k * std::sqrt(k);
}

double power(double a, double b, double c, void *context) {
  Caller::note(context);
  return std::pow(a * b * c, 1.5);
}

double capillary(double a, double b, double c, void *context) {
  Caller::note(context);
  if (a * b * c == 0) return 0;
  const double s = (a * a - (b - c) * (b - c)) / (2 * a * std::sqrt(b * c)) -
                   (c * c - (a - b) * (a - b)) / (2 * c * std::sqrt(a * b)) -
                   (b * b - (a - c) * (a - c)) / (2 * b * std::sqrt(a * c));
  return std::pow(a * b * c, 1.5) * s * s / (32 * kPi);
}

double phonon(double k, void * /*context*/) { return std::sqrt(k * k + k * k * k * k); }

// In long double, since this form cancels at both small and large k.
double bogoliubov(double a, double b, double c, void * /*context*/) {
  if (a * b * c == 0) return 0;
  const auto x = [](long double k) {
    return (k * k + 0.5L) / (2 * std::sqrt(k * k + k * k * k * k));
  };
  const auto u = [&](double k) { return std::sqrt(x(k) + 0.5L); };
  const auto v = [&](double k) { return -std::sqrt(x(k) - 0.5L); };
  const long double mixed = u(b) * v(c) + v(b) * u(c);
  const long double amplitude = u(a) * (u(b) * u(c) + mixed) + v(a) * (v(b) * v(c) + mixed);
  return static_cast<double>(amplitude * amplitude) / (8 * kPi * kPi);
}

void check_same(const std::string &common, const std::string &built_in, wk_dispersion_fn omega,
                wk_kernel_fn kernel) {
  set_case(common + built_in);
  Caller caller;
  const Options options(common + "threads=3 strength=0.7");
  ok(wk_options_set_dispersion(options.get(), omega, &caller));
  if (kernel != nullptr) ok(wk_options_set_kernel(options.get(), kernel, &caller));
  const Solver custom(options);
  caller.allowed = false;
  const Solver expected(common + built_in + " strength=0.7");
  const Values f = random_values(custom.size(), 1);
  CHECK_BELOW(difference(custom.collision(f), expected.collision(f)), 1e-10);
  CHECK_BELOW(difference(custom.array("omega"), expected.array("omega")), 1e-15);
  CHECK(max_abs(custom.array("linewidth")) >= 0 && !caller.misused);
}

wk_status create_with(const std::string &scheme, wk_dispersion_fn omega, wk_kernel_fn kernel) {
  const Options options(scheme + " points=16 radius=8");
  ok(wk_options_set_dispersion(options.get(), omega, nullptr));
  if (kernel != nullptr) ok(wk_options_set_kernel(options.get(), kernel, nullptr));
  return try_create(options);
}

}  // namespace

TEST(callbacks_reproduce_the_built_in_media) {
  for (const std::string scheme :
       {"method=pair_sum ", "method=pair_fft ", "scheme=conservative "}) {
    check_same(scheme + "points=20 radius=3 ", "alpha=1.5", three_halves, power);
    check_same(scheme + "points=20 radius=3 ", "alpha=1.5 kernel=capillary", three_halves,
               capillary);
    for (const std::string radius : {"0.5 ", "30 "}) {
      check_same(scheme + "dim=3 points=10 radius=" + radius,
                 "dispersion=bogoliubov kernel=bogoliubov", phonon, bogoliubov);
    }
  }
  check_same("method=convolution dealias=none points=12 radius=3 ", "alpha=1.5", three_halves,
             nullptr);
}

TEST(a_dispersion_with_a_roton_dip_conserves_energy) {
  const Options options("scheme=conservative points=32 radius=3");
  ok(wk_options_set_dispersion(
      options.get(), [](double k, void *) { return k * std::hypot(k - 1.5, 0.3); }, nullptr));
  const Solver solver(options);
  solver.set(solver.sample(lopsided));
  const double energy = solver.real("energy");
  const double entropy = solver.real("entropy");
  solver.advance(0.1);
  CHECK_NEAR(solver.real("energy") / energy, 1, 1e-13);
  CHECK(solver.real("entropy") > entropy + 0.01);
}

TEST(bad_callbacks_are_refused_with_their_arguments) {
  for (const std::string scheme : {"scheme=spectral", "scheme=conservative"}) {
    set_case(scheme);
    CHECK_FAILS(create_with(
                    scheme, [](double k, void *) { return k == 2 ? NAN : k * k; }, nullptr),
                WK_ERR_MODEL, "omega(2) = nan");
    CHECK_FAILS(create_with(
                    scheme, [](double k, void *) { return k == 3 ? -1 : k * k; }, nullptr),
                WK_ERR_MODEL, "omega(3) = -1");
    CHECK_FAILS(create_with(scheme, phonon,
                            [](double a, double, double, void *) { return a == 5 ? -2.0 : 1; }),
                WK_ERR_MODEL, "K(5, ", ") = -2");
    CHECK_FAILS(
        create_with(scheme, phonon, [](double, double, double, void *) { return HUGE_VAL; }),
        WK_ERR_MODEL, ") = inf");
    CHECK_FAILS(create_with(scheme, phonon, [](double, double b, double, void *) { return b; }),
                WK_ERR_MODEL, "symmetric", "but K(");
    CHECK_FAILS(create_with(
                    scheme, [](double, void *) -> double { throw 1; }, nullptr),
                WK_ERR_INTERNAL, "callback");
  }
}
