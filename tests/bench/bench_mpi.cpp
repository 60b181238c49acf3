// All ranks together against each rank alone, one thread each. Cores may differ in speed.
#include <wavekin_mpi.h>

#include <cstdio>

#include "bench/log_sections.hpp"
#include "bench/timing.hpp"

int main(int argc, char **argv) try {
  int rank = 0;
  int ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (rank == 0)
    std::puts(
        "\n== mpi\none Q                  all ranks ms   speed-up over the fastest core, the "
        "slowest   "
        "largest share of the tables");
  const std::pair<const char *, std::string> cases[] = {
      {"spectral 64^3", "dim=3 points=64 alpha=1.5"},
      {"conservative 64^3", "dim=3 points=64 alpha=1.5 scheme=conservative"},
      {"petviashvili 256^2", kPetviashvili + std::string("points=256")},
      {"internal_waves 128^2", kInternalWaves + std::string("points=128")},
      {"rossby 128^2", kRossby + std::string("points=128")}};
  for (const auto &[name, text] : cases) {
    const Options options(text + " threads=1");
    wk_solver *made = nullptr;
    ok(wk_create_mpi(options.get(), MPI_COMM_WORLD, &made));
    const Solver shared(made);
    const Solver alone(options);
    const Job jobs[] = {evaluating(alone), evaluating(shared)};
    Values best(2, INFINITY);
    for (int turn = 0; turn < 12 * (ranks + 1); ++turn) {
      const int who = turn % (ranks + 1);
      const int job = who == ranks ? 1 : 0;
      for (int call = 0; call < 4; ++call) {  // the first refills the caches
        MPI_Barrier(MPI_COMM_WORLD);
        if (who == rank || who == ranks) best[job] = std::min(best[job], seconds(jobs[job]));
      }
    }
    double most[] = {-best[0], best[0], shared.real("table_bytes")};
    MPI_Allreduce(MPI_IN_PLACE, most, 3, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (rank != 0) continue;
    std::printf("%-21s %13.1f %32.2f %12.2f %10.0f%%\n", name, 1e3 * best[1], -most[0] / best[1],
                most[1] / best[1], 100 * most[2] / alone.real("table_bytes"));
  }
  MPI_Finalize();
} catch (const std::exception &error) {
  std::puts(error.what());
  return 1;
}
