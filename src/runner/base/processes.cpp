#include "base/processes.hpp"

#include <algorithm>
#include <climits>
#include <cstdlib>

#if defined(WITH_MPI)
#include <wavekin_mpi.h>
#endif

namespace {

// How many processes a launcher started, or at least how many; 0 if it does not say.
long launcher_count() {
  for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char *size = std::getenv(name)) return std::strtol(size, nullptr, 10);
  }
  const char *rank = std::getenv("PMIX_RANK");
  return rank != nullptr && std::string(rank) != "0" ? std::strtol(rank, nullptr, 10) + 1 : 0;
}

bool under_launcher() {
  return launcher_count() > 1 || (launcher_count() == 0 && std::getenv("PMIX_RANK") != nullptr);
}

}  // namespace

#if defined(WITH_MPI)

Processes::Processes() : launched_(under_launcher()) {
  if (!launched_) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (size > 1 || launcher_count() <= 1) return;
  MPI_Finalize();
  throw Failure("the launcher started " + std::to_string(launcher_count()) +
                " processes, but MPI sees only one, so each would run alone; use the mpirun of the "
                "MPI that wavekin was built with");
}

Processes::~Processes() {
  if (launched_) MPI_Finalize();
}

void Processes::share_bytes(void *data, size_t size) const {
  for (size_t done = 0; launched_ && done < size; done += INT_MAX) {
    const auto piece = static_cast<int>(std::min<size_t>(size - done, INT_MAX));
    MPI_Bcast(static_cast<char *>(data) + done, piece, MPI_BYTE, 0, MPI_COMM_WORLD);
  }
}

void Processes::abort_others() const {
  if (launched_) MPI_Abort(MPI_COMM_WORLD, kRunFailed);
}

#else

Processes::Processes() {
  if (under_launcher())
    throw Failure("this wavekin-run was built without MPI; install one and build again");
}
Processes::~Processes() = default;
void Processes::share_bytes(void * /*data*/, size_t /*size*/) const {}
void Processes::abort_others() const {}

#endif

Solver Processes::create_solver(const wk_options *options) const {
  wk_solver *made = nullptr;
#if defined(WITH_MPI)
  if (launched_) check(wk_create_mpi(options, MPI_COMM_WORLD, &made));
#endif
  if (!launched_) check(wk_create(options, &made));
  return Solver(made);
}

void Processes::on_first(const std::function<void()> &work) const {
  std::string message;
  int code = kSuccess;
  try {
    if (first()) work();
  } catch (const std::exception &error) {
    const auto *failure = dynamic_cast<const Failure *>(&error);
    code = failure != nullptr ? failure->exit_code : kRunFailed;
    message = error.what();
  }
  share_bytes(&code, sizeof code);
  if (code == kSuccess) return;
  share(message);
  throw Failure(message, code);
}
