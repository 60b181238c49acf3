// The figures of the performance page. Arguments name sections; with none, all run.
#include <cstdio>

#include "bench/cell_sections.hpp"
#include "bench/log_sections.hpp"
#include "bench/measures.hpp"
#include "bench/order_sections.hpp"
#include "bench/peak.hpp"
#include "bench/quartet_sections.hpp"

namespace {

constexpr const char *kConservative = "scheme=conservative alpha=1.5 ";

void floor_section() {
  std::puts("grid     one step   FFT floor    ratio   (2 threads)");
  for (const Size size : {Size{2, 64}, {2, 128}, {3, 24}}) {
    const double step = race({stepping(Solver(size.options() + "threads=2"))})[0];
    const double floor = fft_floor(size);
    std::printf("%-6s %7.3f ms %9.3f s %8.0f\n", size.name().c_str(), 1e3 * step, floor,
                floor / step);
  }
}

void methods_section() {
  std::puts(
      "ms per step, no dealiasing or filter, 2 threads\ngrid       direct    pair_fft    pair_sum "
      "convolution");
  for (const Size size : {Size{2, 16}, {2, 32}, {2, 64}, {2, 128}, {3, 16}}) {
    std::printf("%-6s", size.name().c_str());
    const double nodes = std::pow(size.points, size.dim);
    for (const std::string method : {"direct", "pair_fft", "pair_sum", "convolution"}) {
      if (nodes > (method == "direct" ? 1024 : method == "pair_fft" ? 4096 : INFINITY)) {
        std::printf("%12s", "-");
        continue;
      }
      const Solver solver(size.options() + "threads=2 dealias=none filter=none method=" + method);
      std::printf("%12.3f", 1e3 * race({stepping(solver)}, 0.3)[0]);
    }
    std::puts("");
  }
}

void memory_section() {
  std::puts("create s   step s  peak MB  options (2 threads)");
  for (const std::string options :
       {"", "dim=3", "dim=3 points=64", "points=256",
        "dim=3 points=64 scheme=conservative alpha=1.5 integrator=euler", "points=512 dealias=none",
        "dim=3 points=128 dealias=none"}) {
    in_child([&] {
      std::unique_ptr<Solver> solver;
      const double create =
          seconds([&] { solver = std::make_unique<Solver>(options + " threads=2"); });
      const double step = seconds(stepping(*solver));
      std::printf("%8.3f %8.3f %8.0f  %s\n", create, step, peak_megabytes(), options.c_str());
    });
  }
}

void scaling_section() {
  std::puts(
      "grid     1 thread  2 threads  speed-up   ps per triad (2 threads)   (ms per default step)");
  std::vector<Job> jobs;
  Values triads;
  const Size sizes[] = {{2, 64}, {2, 128}, {2, 256}, {3, 32}, {3, 64}};
  for (const Size size : sizes) {
    const Solver solver(size.options() + "threads=2");
    triads.push_back(solver.real("triads"));
    jobs.push_back(stepping(Solver(size.options() + "threads=1")));
    jobs.push_back(stepping(solver));
  }
  const Values t = race(jobs, 6);
  for (size_t i = 0; i < triads.size(); ++i) {
    const double each = t[2 * i + 1] / triads[i];
    std::printf("%-6s %10.3f %10.3f %9.2f %10.0f (%.2f of 64^2)\n", sizes[i].name().c_str(),
                1e3 * t[2 * i], 1e3 * t[2 * i + 1], t[2 * i] / t[2 * i + 1], 1e12 * each,
                each * triads[0] / t[1]);
  }
}

void conservative_section() {
  std::puts(
      "cost of Q over that of pair_sum, 2 threads\ngrid   pair_sum ms  C  smooth   zeros   tails");
  for (const Size size : {Size{2, 128}, {3, 64}}) {
    const Solver spectral(size.options() + "threads=2");
    for (const int c : {0, 1}) {
      const Solver solver(size.options() + kConservative + "threads=2" +
                          (c == 0 ? " equation=three_wave" : ""));
      const Values zeros =
          solver.sample([](const Vector &k) { return std::abs(norm(k) - 3) < 0.7 ? 1.0 : 0.0; });
      const Values tails = solver.sample([](const Vector &k) { return std::pow(lopsided(k), 12); });
      const Values t = race({evaluating(spectral), evaluating(solver), evaluating(solver, zeros),
                             evaluating(solver, tails)},
                            3);
      std::printf("%-6s %11.3f  %d %7.2f %7.2f %7.2f\n", size.name().c_str(), 1e3 * t[0], c,
                  t[1] / t[0], t[2] / t[0], t[3] / t[0]);
    }
  }
}

void auto_section() {
  std::puts(
      "ms per Q, 2 threads\ngrid   dealias    pair_sum convolution  auto picks   over the faster");
  for (const std::string mask : {"none", "pre_box"}) {
    for (const Size size : {Size{2, 64},
                            {2, 128},
                            {2, 192},
                            {2, 256},
                            {2, 512},
                            {3, 16},
                            {3, 24},
                            {3, 32},
                            {3, 48},
                            {3, 64}}) {
      const std::string options = size.options() + "threads=2 dealias=" + mask;
      std::vector<Job> jobs;
      jobs.push_back(evaluating(Solver(options + " method=convolution")));
      if (std::pow(size.points, size.dim) < (mask == "none" ? 2e5 : 3e5)) {
        jobs.push_back(evaluating(Solver(options + " method=pair_sum")));
      }
      Values t = race(jobs, 0.5);
      t.resize(2, NAN);
      const std::string picked = Solver(options).text("method");
      std::printf("%-6s %-8s %10.2f %11.2f  %-12s %.2f\n", size.name().c_str(), mask.c_str(),
                  1e3 * t[1], 1e3 * t[0], picked.c_str(),
                  t[picked == "pair_sum" ? 1 : 0] / std::fmin(t[0], t[1]));
    }
  }
}

void peak_section() {
  const std::string simd = Solver("points=4").text("simd");
  const Peak peak = measure_peak(simd);
  std::printf("one core, %s: %.2f G vector operations/s, %.2f G vector divisions/s, %.1f GB/s\n",
              simd.c_str(), peak.operations / 1e9, peak.divisions / 1e9, peak.bandwidth / 1e9);
  std::puts("kernel             grid   ns per vector   share of: arithmetic  divider  memory");
  struct Kernel {
    const char *name;
    std::string options;
    double operations, divisions;  // per vector of triads, counted in the source
  };
  const Kernel kernels[] = {
      {"pair_sum", "", 7, 0},
      {"conservative C=0", kConservative + std::string("equation=three_wave"), 17, 1},
      {"conservative C=1", kConservative, 60, 1}};
  for (const Kernel &kernel : kernels) {
    for (const Size size : {Size{2, 128}, {2, 256}, {3, 64}}) {
      const Solver solver(size.options() + kernel.options + " threads=1");
      const double time = race({evaluating(solver)})[0];
      const double each = time / (solver.real("triads") / peak.lanes);
      const double streamed = solver.real("table_bytes") * (size.dim == 3 ? 48 : 8) / peak.lanes;
      std::printf("%-18s %-6s %13.2f %21.0f%% %7.0f%% %6.0f%%\n", kernel.name, size.name().c_str(),
                  1e9 * each, 100 * kernel.operations / each / peak.operations,
                  100 * kernel.divisions / each / peak.divisions,
                  100 * streamed / time / peak.bandwidth);
    }
  }
}

}  // namespace

int main(int argc, char **argv) try {
  // Those that fork come before any that starts a thread.
  const std::pair<std::string, void (*)()> sections[] = {{"memory", memory_section},
                                                         {"steady", steady_section},
                                                         {"growth", growth_section},
                                                         {"quartets", quartet_section},
                                                         {"log", log_section},
                                                         {"order", order_section},
                                                         {"log_peak", log_peak_section},
                                                         {"floor", floor_section},
                                                         {"methods", methods_section},
                                                         {"scaling", scaling_section},
                                                         {"conservative", conservative_section},
                                                         {"auto", auto_section},
                                                         {"peak", peak_section},
                                                         {"cells", cells_section}};
  int ran = 0;
  for (const auto &[name, run] : sections) {
    if (argc > 1 && std::find(argv + 1, argv + argc, name) == argv + argc) continue;
    std::printf("\n== %s\n", name.c_str());
    run();
    static_cast<void>(std::fflush(stdout));
    ++ran;
  }
  if (ran >= argc - 1) return 0;
  std::puts("the sections are:");
  for (const auto &section : sections) std::puts(section.first.c_str());
  return 2;
} catch (const std::exception &error) {
  std::puts(error.what());
  return 1;
}
