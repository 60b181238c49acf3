#include "bench/quartet_sections.hpp"

#include "bench/measures.hpp"
#include "bench/peak.hpp"
#include "common/quartet_cases.hpp"

namespace {

constexpr const char *kRows = "medium=gross_pitaevskii ";
constexpr const char *kTable = "grid=radial medium=bogoliubov collisions=quartets ";

Values smooth(const Solver &solver) {
  return solver.sample([](const Vector &k) { return k[0] * std::exp(-k[0]) + 1e-9; });
}

Job linearising(const Solver &solver) {
  return [solver, f = smooth(solver), matrix = Values(solver.size() * solver.size())]() mutable {
    ok(wk_jacobian(solver.get(), f.data(), matrix.data(), solver.size()));
  };
}

void against_triads() {
  const Solver quartets(kRows + std::string("points=96 threads=1"));
  for (const std::string equation : {"classical", "quantum_boltzmann"}) {
    const Solver triads("grid=radial medium=bogoliubov points=512 threads=1 equation=" + equation);
    const Values t =
        race({evaluating(quartets, smooth(quartets)), evaluating(triads, smooth(triads))});
    std::printf("1 thread: %.0f quartets take %.3f ms, and %.0f %s triads %.3f ms\n",
                quartets.real("quartets"), 1e3 * t[0], triads.real("triads"), equation.c_str(),
                1e3 * t[1]);
  }
}

void share_of_peak() {
  // For a vector of quartets at order 6, counted in the source. 17 of them multiply.
  constexpr double kOperations = 22;
  const Peak peak = measure_peak(Solver("points=4").text("simd"));
  std::puts("kernel  points  ns per vector   share of: arithmetic  memory  over reference loop");
  for (const char *options : {kRows, kTable}) {
    for (const int points : {96, 256}) {
      const std::string text = options + ("threads=1 points=" + std::to_string(points));
      const Solver solver(text);
      const Values f = smooth(solver);
      const Values t =
          race({evaluating(solver, f), evaluating(Solver(text + " simd=reference"), f)});
      const double each = t[0] / (solver.real("quartets") / peak.lanes);
      std::printf("%-7s %6d %14.2f %21.0f%% %6.0f%% %20.1f\n", options == kRows ? "rows" : "table",
                  points, 1e9 * each, 100 * kOperations / each / peak.operations,
                  100 * solver.real("table_bytes") / t[0] / peak.bandwidth, t[1] / t[0]);
    }
  }
}

void growth(const char *options, int points) {
  std::unique_ptr<Solver> solver;
  const std::string text = options + ("threads=2 points=" + std::to_string(points));
  try {
    const double create = seconds([&] { solver = std::make_unique<Solver>(text); });
    const Values t = race({evaluating(*solver, smooth(*solver)), linearising(*solver)}, 0.3);
    std::printf("%-7s %6d %9.3f %9.3f %12.2f %11.2f %8.0f\n", options == kRows ? "rows" : "table",
                points, create, 1e3 * t[0], 1e3 * t[1], solver->real("quartets") / 1e6,
                peak_megabytes());
  } catch (const std::runtime_error &refusal) {
    std::puts(refusal.what());
  }
}

}  // namespace

void quartet_section() {
  in_child(against_triads);
  in_child(share_of_peak);
  std::puts("2 threads\nkernel  points  create s      Q ms  Jacobian ms  M quartets  peak MB");
  for (const char *options : {kRows, kTable}) {
    for (int points = 64; points <= 1024; points *= 2) in_child([&] { growth(options, points); });
  }
  in_child([] {
    const double time = race({[] { InverseCascade(96, "threads=1").solver.settle(1e-8); }})[0];
    std::printf(
        "1 thread: wk_create and wk_settle of the inverse cascade on 96 nodes take %.3f s\n", time);
  });
}
