// All ranks together against the first rank alone, one thread each.
#include <wavekin_mpi.h>

#include <cstdio>

#include "bench/log_sections.hpp"
#include "bench/timing.hpp"

int main(int argc, char **argv) try {
  int rank = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0)
    std::puts(
        "\n== mpi\none Q                  1 rank ms   all ranks ms   speed-up   largest share of "
        "the "
        "tables");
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
    const Solver alone(rank == 0 ? options : Options("points=4"));
    const Job jobs[] = {evaluating(alone), evaluating(shared)};
    Values best(2, INFINITY);
    for (int turn = 0; turn < 40; ++turn) {
      MPI_Barrier(MPI_COMM_WORLD);
      best[turn % 2] = std::min(best[turn % 2], seconds(jobs[turn % 2]));
    }
    double bytes = shared.real("table_bytes");
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (rank != 0) continue;
    std::printf("%-21s %10.1f %14.1f %10.2f %10.0f%%\n", name, 1e3 * best[0], 1e3 * best[1],
                best[0] / best[1], 100 * bytes / alone.real("table_bytes"));
  }
  MPI_Finalize();
} catch (const std::exception &error) {
  std::puts(error.what());
  return 1;
}
