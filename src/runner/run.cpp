#include "run.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>
#include <iostream>
#include <optional>

#include "fields.hpp"
#include "report.hpp"
#include "safe_file.hpp"

namespace {

volatile std::sig_atomic_t stop_signal = 0;

// The run stops after the current step. A repeat after two seconds ends it at once, while one
// that comes sooner is a launcher's echo.
void on_signal(int number) {
  static time_t first = 0;
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  if (stop_signal == 0) first = now.tv_sec;
  if (now.tv_sec > first + 1) _exit(128 + number);
  stop_signal = number;
}

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
  // A file-size limit then fails like a full disk, and a closed pipe does not end the run.
  action.sa_handler = SIG_IGN;
  for (const int number : {SIGXFSZ, SIGPIPE}) sigaction(number, &action, nullptr);
}

class Run {
 public:
  Run(const Case &setup, const Destination &destination, const Processes &processes)
      : setup_(setup),
        path_(destination.path),
        processes_(processes),
        solver_(claim_and_create(destination)) {}

  void go() {
    const bool resumed = load_state();
    const double start = solver_.number("time");
    progress_.emplace(start, setup_.times().back());
    check(wk_set_progress(solver_.get(), on_step, this));
    if (!resumed) save(true);
    for (const double time : setup_.times()) {
      // A new end_time may put a snapshot within rounding of the last one stored.
      if (time <= start * (1 + 1e-14)) continue;
      if (const wk_status status = wk_advance(solver_.get(), time); status != WK_OK)
        give_up(status);
      save(false);
    }
    summarise();
  }

 private:
  // The file is claimed first: a bad path should not cost a long set-up.
  Solver claim_and_create(const Destination &destination) {
    processes_.on_first([&] {
      file_.emplace(path_);
      if (file_->exists() && destination.if_exists == Destination::kRefuse) {
        throw Failure(path_ + " exists; add --resume to continue it, or --overwrite to replace it");
      }
      resuming_ = file_->exists() && destination.if_exists == Destination::kResume;
    });
    try {
      return processes_.create_solver(setup_.options());
    } catch (const Failure &failure) {
      throw Failure(setup_.path() + ": " + failure.what());
    }
  }

  static int32_t on_step(double time, void *context) {
    Run &run = *static_cast<Run *>(context);
    if (run.processes_.first()) run.progress_->update(time);
    return stop_signal != 0 ? 1 : 0;
  }

  // Returns whether the state came from the output file.
  bool load_state() {
    Values f;
    Values source;
    Values damping;
    Values clock;  // time and next_step, when resuming
    processes_.on_first([&] {
      source = source_values(setup_, solver_);
      damping = damping_values(setup_, solver_);
      if (resuming_) {
        read_last_snapshot(f, clock);
      } else {
        f = initial_values(setup_, solver_);
      }
    });
    for (Values *values : {&f, &source, &damping, &clock}) processes_.share(*values);
    check(wk_set_values(solver_.get(), f.data(), static_cast<int64_t>(f.size())));
    if (setup_.forced()) {
      check(wk_set_array(solver_.get(), "source", source.data(), solver_.size()));
      check(wk_set_array(solver_.get(), "damping", damping.data(), solver_.size()));
    }
    if (clock.empty()) return false;
    check(wk_set_real(solver_.get(), "time", clock[0]));
    check(wk_set_real(solver_.get(), "next_step", clock[1]));
    return true;
  }

  void read_last_snapshot(Values &f, Values &clock) {
    const Hdf5File file(path_, Hdf5File::kRead);
    const std::string warning = check_resumable(file, path_, setup_, solver_);
    const auto last = [&](const char *name) { return file.read_last(name).at(0); };
    saved_time_ = last("/time");
    if (saved_time_ > setup_.times().back()) {
      throw Failure("cannot resume " + path_ + ": it has reached time " + to_text(saved_time_) +
                    "; set a later end_time");
    }
    f = file.read_last("/f");
    clock = {saved_time_, last("/next_step")};
    earlier_ = {last("/diagnostics/steps"), last("/diagnostics/evaluations")};
    std::cout << "resuming " << path_ << " from t = " << to_text(saved_time_, 6) << "\n"
              << (warning.empty() ? "" : "note: " + warning + "\n");
  }

  void save(bool fresh) {
    const auto snapshot = std::make_shared<const Snapshot>(take_snapshot(solver_, earlier_));
    processes_.on_first([&] {
      const auto write = [this, snapshot, fresh](const std::string &path) {
        Hdf5File file(path, fresh ? Hdf5File::kCreate : Hdf5File::kUpdate);
        if (fresh) write_header(file, setup_, solver_);
        append_snapshot(file, grid_shape(solver_), *snapshot);
        file.close();
      };
      progress_->clear();
      try {
        fresh ? file_->replace(write) : file_->update(write);
      } catch (const Failure &failure) {
        throw Failure(
            failure.what() + (fresh ? "" : "\n" + kept() + "; make room, then add --resume"),
            kRunFailed);
      }
      saved_time_ = solver_.number("time");
      progress_->saved(*snapshot);
    });
  }

  std::string kept() const {
    return path_ + " holds every snapshot up to t = " + to_text(saved_time_, 6);
  }

  void summarise(const std::string &heading = "") {
    processes_.on_first([&] {
      progress_->clear();
      std::cout << heading;
      print_summary(Hdf5File(path_, Hdf5File::kRead), setup_, solver_);
    });
  }

  [[noreturn]] void give_up(wk_status status) {
    const std::string cause = wk_last_error();
    summarise("\nThe run is unfinished. Up to its last snapshot, at t = " +
              to_text(saved_time_, 6) + ":");
    if (status != WK_STOPPED) throw Failure(cause + "\n" + kept(), kRunFailed);
    throw Failure("stopped by a signal\n" + kept() + "; add --resume to go on",
                  128 + (stop_signal != 0 ? stop_signal : SIGTERM));
  }

  const Case &setup_;
  std::string path_;
  const Processes &processes_;
  std::optional<SafeFile> file_;  // on the first process only
  bool resuming_ = false;
  Solver solver_;
  std::optional<Progress> progress_;
  Effort earlier_;
  double saved_time_ = 0;
};

}  // namespace

void run_case(const Case &setup, const Destination &destination, const Processes &processes) {
  catch_signals();
  Run(setup, destination, processes).go();
}
