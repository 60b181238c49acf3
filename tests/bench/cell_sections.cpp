#include "bench/cell_sections.hpp"

#include <cstdio>

#include "bench/peak.hpp"
#include "bench/timing.hpp"
#include "common/block.hpp"

namespace {

constexpr int64_t kCells = 64;

using Shape = double (*)(const Vector &k, double omega);

struct Host {
  const char *name;
  std::string options;
  Shape shape;
  double span;  // of a mild step

  Solver solver(const std::string &more = "threads=1") const {
    return Solver(options + " " + more);
  }
  // Cells of 0.7 to 1.3 times the shape, with the spectrum fastest.
  Values start(const Solver &on, int64_t cells) const {
    const Values omega = on.array("omega");
    Values one;
    for (const Vector &k : on.nodes()) one.push_back(shape(k, omega[one.size()]));
    Values f;
    for (int64_t cell = 0; cell < cells; ++cell) {
      const double factor = 0.7 + 0.6 * static_cast<double>(cell % kCells) / (kCells - 1);
      for (const double value : one) f.push_back(factor * value);
    }
    return f;
  }
};

Host bose() {
  return {"bose", "grid=radial medium=bogoliubov points=64",
          [](const Vector &k, double omega) {
            return (1 + std::exp(-std::pow(norm(k) - 1.5, 2) / 0.2)) / std::expm1(omega / 1.5);
          },
          1};
}

Host ripples() {
  return {"ripples", "grid=polar medium=capillary points=36 angles=24 k_min=1 k_max=30",
          [](const Vector &k, double) {
            return 0.01 * std::exp(-std::pow(std::log(norm(k) / 4) / 0.5, 2)) *
                   std::pow(1.2 + k[0] / norm(k), 2);
          },
          0.1};
}

Host rossby() {
  return {"rossby", "grid=quadrant medium=rossby points=32 k_min=0.1 k_max=10",
          [](const Vector &k, double) { return k[0] * std::sqrt(gaussian(k)); }, 0.05};
}

Host internal() {
  return {"internal waves", "grid=axisymmetric medium=internal_waves points=32 k_min=0.1 k_max=10",
          [](const Vector &k, double) { return k[0] * k[2] * k[2] * std::exp(-k[0] - 2 * k[2]); },
          0.01};
}

Job colliding(const Block &block, const Values &f) {
  return [block, f, q = f]() mutable {
    ok(wk_cells_collision(block.get(), f.data(), q.data(), nullptr));
  };
}

// Each of these starts every cell afresh, with no step size known.
Job advancing(const Block &block, const Values &start, double span) {
  return [=, f = start, fresh = Values(block.integer("cells"), 0.0)]() mutable {
    f = start;
    block.set("next_step", fresh);
    block.advance(f, span);
  };
}

Job advancing(const Solver &solver, const Values &start, double span) {
  return [=] {
    for (const double *f = start.data(); f != start.data() + start.size(); f += solver.size()) {
      ok(wk_set_values(solver.get(), f, solver.size()));
      for (const char *name : {"time", "next_step"}) ok(wk_set_real(solver.get(), name, 0));
      solver.advance(span);
    }
  };
}

void kernels() {
  const Peak peak = measure_peak(Solver("points=4").text("simd"));
  std::printf("a whole Q of %d cells on one core, which has %.2f G vector operations/s\n",
              static_cast<int>(kCells), peak.operations / 1e9);
  std::puts(
      "kernel       medium          order  ns a triad and cell  single f over it  share of "
      "arithmetic");
  struct Kernel {
    const char *name;
    Host host;
    int order;
    double operations;  // for a triad in all lanes, counted in the source
  };
  Host capillary = ripples();
  capillary.name = "capillary";
  capillary.options = "grid=radial medium=capillary points=128 k_min=1 k_max=30";
  for (const Kernel &kernel : {Kernel{"one row", capillary, 2, 22},
                               {"one row", capillary, 6, 51},
                               {"line table", bose(), 2, 73},
                               {"line table", bose(), 6, 59},
                               {"rows", ripples(), 2, 30},
                               {"rows", internal(), 2, 30},
                               {"rows", internal(), 6, 87},
                               {"plane table", rossby(), 2, 52},
                               {"plane table", rossby(), 6, 284}}) {
    const Solver solver = kernel.host.solver("threads=1 order=" + std::to_string(kernel.order));
    const Values t =
        race({colliding(Block(solver, kCells, 1, solver.size()), kernel.host.start(solver, kCells)),
              evaluating(solver, kernel.host.start(solver, 1))});
    const double each = t[0] / kCells / solver.real("triads");
    std::printf("%-12s %-15s %5d %20.2f %17.1f %19.0f%%\n", kernel.name, kernel.host.name,
                kernel.order, 1e9 * each, t[1] * kCells / t[0],
                100 * kernel.operations / (each * peak.lanes) / peak.operations);
  }
}

void steps() {
  std::puts(
      "\none step of the default integrator\n"
      "medium             span  us a cell in a block  a loop over it  a single solver's, in Q");
  Host stiff = bose();
  stiff.span = 1e4;
  for (const Host &host : {bose(), stiff, ripples(), rossby(), internal()}) {
    const Solver solver = host.solver();
    const Values f = host.start(solver, kCells);
    const Values t =
        race({advancing(Block(solver, kCells, 1, solver.size()), f, host.span),
              advancing(solver, f, host.span), evaluating(solver, host.start(solver, 1))});
    std::printf("%-15s %7g %21.1f %15.1f %24.1f\n", host.name, host.span, 1e6 * t[0] / kCells,
                t[1] / t[0], t[1] / kCells / t[2]);
  }
}

void growth() {
  std::puts(
      "\na mild step of bose\n  cells  us a cell  speed-up on 2  block kB, 1 thread  bytes a cell");
  const Host host = bose();
  const Solver one = host.solver();
  const Solver two = host.solver("threads=2");
  for (const int64_t cells : {1000, 10000, 100000}) {
    const Values f = host.start(one, cells);
    const Block block(one, cells, 1, one.size());
    const Values t = race({advancing(block, f, host.span),
                           advancing(Block(two, cells, 1, two.size()), f, host.span)});
    const auto bytes = static_cast<double>(block.integer("memory_bytes"));
    const auto count = static_cast<double>(cells);
    std::printf("%7.0f %10.1f %14.2f %19.0f %13.0f\n", count, 1e6 * t[0] / count, t[0] / t[1],
                bytes / 1e3, bytes / count);
  }
}

}  // namespace

void cells_section() {
  kernels();
  steps();
  growth();
}
