// wk_create_mpi. Every rank runs this suite.
#include <fftw3.h>
#include <wavekin_mpi.h>

#include "common/ranks.hpp"

namespace {

RankChecks checks_on(MPI_Comm communicator) {
  RankChecks checks{0, 0, [=](const Options &options, wk_solver **solver) {
                      return wk_create_mpi(options.get(), communicator, solver);
                    }};
  MPI_Comm_rank(communicator, &checks.rank);
  MPI_Comm_size(communicator, &checks.ranks);
  return checks;
}

}  // namespace

// The tests run in order, and the first and last start and end MPI.
TEST(needs_a_running_mpi_and_a_communicator) {
  wk_solver *solver = nullptr;
  const wk_status too_early = wk_create_mpi(nullptr, MPI_COMM_WORLD, &solver);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  CHECK_FAILS(too_early, WK_ERR_ARGUMENT, "MPI_Init");
  CHECK_FAILS(wk_create_mpi(nullptr, MPI_COMM_NULL, &solver), WK_ERR_ARGUMENT, "communicator");
}

TEST(ranks_agree) { checks_on(MPI_COMM_WORLD).agrees_with_one_rank(); }

TEST(ranks_agree_on_log_grids) { checks_on(MPI_COMM_WORLD).agrees_on_log_grids(); }

TEST(ranks_share_the_tables) { checks_on(MPI_COMM_WORLD).holds_its_share_of_the_tables(); }

TEST(ranks_fail_together) {
  const RankChecks checks = checks_on(MPI_COMM_WORLD);
  if (checks.ranks > 1) checks.fails_together();
}

TEST(one_ranks_wisdom_changes_no_bit_between_ranks) {
  const RankChecks checks = checks_on(MPI_COMM_WORLD);
  for (const int n : {32, 48, 64, 80}) {
    fftw_complex *data = fftw_alloc_complex(2 * static_cast<size_t>(n));
    for (int sign = -1; sign <= 1 && checks.rank == 0; sign += 2) {
      fftw_destroy_plan(fftw_plan_dft_1d(n, data, data + n, sign, FFTW_PATIENT));
    }
    fftw_free(data);
    const Solver solver = checks.make("threads=1 points=" + std::to_string(n));
    solver.set(solver.sample(lopsided));
    solver.step(5);
    solver.set(solver.values());  // fails unless every rank holds the same bits
  }
}

TEST(the_hosts_communicator_can_be_freed_at_once) {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, checks_on(MPI_COMM_WORLD).rank % 2, 0, &part);
  const Solver solver = checks_on(part).make("points=16");
  MPI_Comm_free(&part);
  const Values f = solver.sample(lopsided);
  CHECK_BELOW(difference(solver.collision(f), Solver("points=16").collision(f)), 1e-12);
}

TEST(a_solver_that_outlives_mpi_fails_and_can_be_freed) {
  const RankChecks checks = checks_on(MPI_COMM_WORLD);
  const Solver solver = checks.make("points=8");
  MPI_Finalize();
  CHECK(wk_step(solver.get(), 1) == (checks.ranks > 1 ? WK_ERR_COMM : WK_OK));
}
