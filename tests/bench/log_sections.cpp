#include "bench/log_sections.hpp"

#include "bench/measures.hpp"
#include "bench/peak.hpp"
#include "common/log_cases.hpp"

namespace {

constexpr const char *kCapillary = "grid=radial medium=capillary ";
constexpr const char *kBose = "grid=radial medium=bogoliubov ";
constexpr const char *kClassicalBose = "grid=radial medium=bogoliubov equation=three_wave ";
constexpr const char *kPolar = "grid=polar medium=capillary ";

struct Case {
  const char *name;
  const char *options;
  int points;

  std::string text(int threads) const {
    return options + ("points=" + std::to_string(points)) + " threads=" + std::to_string(threads);
  }
};

Job evaluating_smooth(const Solver &solver) {
  return evaluating(solver, solver.sample([](const Vector &k) {
    return k[0] * std::exp(-k[0] - 0.7 * k[1] - 2 * k[2]) + 1e-9;
  }));
}

}  // namespace

void steady_section() {
  std::puts(
      "wk_create and wk_settle from f = 0, 2 threads; F is the FFT floor at 64^2\n"
      "medium          points  seconds       F  steps  products  peak MB     energy  power "
      "imbalance");
  const std::pair<std::string, std::vector<int>> cases[] = {
      {"capillary", {512, 1024, 2048, 4096}},
      {"internal_waves", {32, 48, 64, 80, 96, 128}},
      {"petviashvili", {32, 64, 128}}};
  for (const auto &row : cases) {
    const std::string &medium = row.first;
    for (const int points : row.second) {
      in_child([&] {
        std::unique_ptr<Solver> solver;
        const double time = seconds([&] {
          solver = std::make_unique<Solver>(medium == "capillary"
                                                ? CapillaryCascade(points, "threads=2").solver
                                                : forced_waves(medium, points, "threads=2"));
          solver->settle(1e-8);
        });
        const double memory = peak_megabytes();
        std::printf("%-15s %6d %8.2f %7.1f %6.0f %9.0f %8.0f %10.5g %16.1e\n", medium.c_str(),
                    points, time, time / fft_floor({2, 64}), solver->real("steps"),
                    solver->real("jacobian_products"), memory, solver->real("energy"),
                    imbalance(*solver));
      });
    }
  }
}

void growth_section() {
  std::puts("2 threads\nmedium            points  create s      Q ms  M triads  peak MB");
  const std::pair<Case, int> series[] = {
      {{"capillary", kCapillary, 512}, 4096},        {{"bogoliubov", kBose, 512}, 4096},
      {{"polar capillary", kPolar, 64}, 256},        {{"petviashvili", kPetviashvili, 64}, 512},
      {{"internal_waves", kInternalWaves, 32}, 256}, {{"rossby", kRossby, 32}, 256}};
  for (const auto &[first, last] : series) {
    for (Case each = first; each.points <= last; each.points *= 2) {
      in_child([&] {
        std::unique_ptr<Solver> solver;
        const double create = seconds([&] { solver = std::make_unique<Solver>(each.text(2)); });
        const Job job = evaluating_smooth(*solver);
        const double time = race({job}, 0.3)[0];
        std::printf("%-17s %6d %9.3f %9.3f %9.2f %8.0f\n", each.name, each.points, create,
                    1e3 * time, solver->real("triads") / 1e6, peak_megabytes());
      });
    }
  }
}

void log_section() {
  const double floor = fft_floor({2, 64});
  std::printf("F, the FFT floor at 64^2, is %.3f s\n", floor);
  std::puts(
      "medium            points  Q ms, 1 thread    F/Q  speed-up on 2  over reference loop  "
      "create/F, 2 threads");
  for (const Case &each : {Case{"bogoliubov C=0", kClassicalBose, 512},
                           {"petviashvili", kPetviashvili, 256},
                           {"internal_waves", kInternalWaves, 128},
                           {"rossby", kRossby, 128}}) {
    const Values t =
        race({evaluating_smooth(Solver(each.text(1))), evaluating_smooth(Solver(each.text(2))),
              evaluating_smooth(Solver(each.text(1) + " simd=reference"))},
             4);
    const double create = race({[&] { Solver(each.text(2)).size(); }})[0];
    std::printf("%-17s %6d %15.3f %6.1f %14.2f %20.1f %20.2f\n", each.name, each.points, 1e3 * t[0],
                floor / t[0], t[0] / t[1], t[2] / t[0], create / floor);
  }
}

void log_peak_section() {
  const Peak peak = measure_peak(Solver("points=4").text("simd"));
  std::printf("one core: %.2f G vector operations/s, %.1f GB/s\n", peak.operations / 1e9,
              peak.bandwidth / 1e9);
  std::puts("kernel and medium               points  ns per vector   share of: arithmetic  memory");
  // The operations for a vector of triads, counted in the source.
  const std::pair<Case, double> kernels[] = {
      {{"rows, petviashvili", kPetviashvili, 256}, 33},
      {{"rows, internal_waves", kInternalWaves, 128}, 33},
      {{"rows, polar capillary", kPolar, 128}, 33},
      {{"one row, capillary", kCapillary, 512}, 22},
      {{"line table, bogoliubov C=0", kClassicalBose, 512}, 25},
      {{"line table, bogoliubov C=1", kBose, 512}, 73},
      {{"plane table, rossby", kRossby, 128}, 58}};
  for (const auto &[each, operations] : kernels) {
    const Solver solver(each.text(1));
    const double time = race({evaluating_smooth(solver)})[0];
    const double per_vector = time / (solver.real("triads") / peak.lanes);
    std::printf("%-31s %6d %14.2f %21.0f%% %6.0f%%\n", each.name, each.points, 1e9 * per_vector,
                100 * operations / per_vector / peak.operations,
                100 * solver.real("table_bytes") / time / peak.bandwidth);
  }
}
