#include "run/run.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>
#include <iostream>
#include <optional>
#include <utility>

#include "base/signals.hpp"
#include "fields/fields.hpp"
#include "fields/forcing_watch.hpp"
#include "output/resume.hpp"
#include "report/report.hpp"
#include "storage/isolated.hpp"
#include "storage/safe_file.hpp"

namespace {

// A steady run that is this near its end takes no more timed snapshots.
constexpr double kNearlySteady = 1e-3;
constexpr double kUniformOrder = 2;  // the uniform schemes have no option for it

class Run {
 public:
  Run(const Case &setup, const Destination &destination, const Processes &processes, bool quiet)
      : setup_(setup),
        quiet_(quiet),
        path_(destination.path),
        processes_(processes),
        solver_(claim_and_create(destination)),
        mesh_(solver_),
        forcing_(setup, mesh_),
        output_(setup, solver_, mesh_, forcing_) {}

  Outcome go(std::optional<Fit> fit) {
    const Schedule &schedule = setup_.schedule();
    load_forcing();
    // Any state meets this tolerance, so only a case that can have no steady state is refused.
    if (schedule.steady() && solver_.text("scheme") != "spectral" &&
        wk_settle(solver_.get(), 1e300) != WK_OK) {
      setup_.entry("end_time")
          .refuse(std::string(wk_last_error()).substr(0, std::string(wk_last_error()).find(';')) +
                  "; add damping, or give a time");
    }
    Checkpoint stopped = load_state();
    progress_.emplace(time(), schedule.end());
    check(wk_set_progress(solver_.get(), on_step, this));
    if (!resuming_) save(true);
    while (!settling_) {
      const bool near =
          schedule.steady() && saved_time_ > 0 && solver_.number("residual") < kNearlySteady;
      const double next = near ? HUGE_VAL : schedule.after(saved_time_);
      if (std::isinf(next) && !schedule.steady()) break;
      settling_ = std::isinf(next);
      // Beyond the next snapshot, whose time may have changed, the work since the last is of no
      // use.
      if (!stopped.clock.empty() && stopped.clock[0] < next) restore(stopped);
      stopped = {};
      if (resuming_ && processes_.first()) announce();
      step_start_ = time();
      const wk_status status = settling_
                                   ? wk_settle(solver_.get(), setup_.number("steady_tolerance"))
                                   : wk_advance(solver_.get(), next);
      const std::string cause = wk_last_error();
      if (settling_ ? status == WK_OK && time() > saved_time_ : time() == next) save(false);
      if (!forcing_failure_.empty()) give_up(WK_ERR_VALUE, forcing_failure_);
      if (status != WK_OK) give_up(status, cause);
    }
    if (resuming_ && processes_.first()) announce();
    summarise();
    Results results = results_of(setup_, solver_, mesh_, fit);
    if (processes_.first() && !quiet_) print_fit(results);
    return {results, mesh_, solver_.values(),
            mesh_.uniform() ? kUniformOrder : solver_.number("order"), quantum()};
  }

 private:
  using Change = std::function<void(Hdf5File &)>;

  double time() const { return solver_.number("time"); }
  bool quantum() const { return solver_.text("equation") == "quantum_boltzmann"; }

  // The file is claimed first: a bad path should not cost a long set-up.
  Solver claim_and_create(const Destination &destination) {
    std::vector<int> resuming;
    processes_.on_first([&] {
      if (path_.empty()) return;
      file_.emplace(path_);
      if (file_->exists() && destination.if_exists == Destination::kRefuse) {
        throw Failure(path_ + " exists; add --resume to continue it, or --overwrite to replace it");
      }
      if (file_->exists() && destination.if_exists == Destination::kResume) resuming = {1};
    });
    processes_.share(resuming);
    resuming_ = !resuming.empty();
    try {
      return processes_.create_solver(setup_.options());
    } catch (const Failure &failure) {
      refuse_options(failure.what());
    }
  }

  // To the library, a formula is a callback.
  [[noreturn]] void refuse_options(std::string cause) const {
    for (const std::string part : kMediumParts) {
      if (!setup_.given(part + "_formula")) continue;
      std::string words = part;
      std::replace(words.begin(), words.end(), '_', ' ');
      for (const std::string &phrase :
           {"the " + words + " callback", "the " + words, part + " = custom"}) {
        const size_t at = cause.find(phrase + " ");
        if (at != std::string::npos)
          setup_.entry(part + "_formula")
              .refuse(cause.replace(at, phrase.size(), part + "_formula"));
      }
    }
    throw Failure(setup_.path() + ": " + cause);
  }

  static int32_t on_step(double time, void *context) {
    Run &run = *static_cast<Run *>(context);
    if (run.processes_.first() && !run.quiet_) {
      run.settling_ ? run.progress_->settling(time, run.solver_.number("residual"))
                    : run.progress_->update(time);
      if (run.watch_)
        run.progress_->warn(run.watch_->judge_step(std::exchange(run.step_start_, time), time));
    }
    return stop_signal() != 0 ? 1 : 0;
  }

  // Each process evaluates the same formulas, so all fail together.
  static int32_t on_forcing(double time, double *source, double *damping, int64_t /*count*/,
                            void *context) {
    Run &run = *static_cast<Run *>(context);
    try {
      run.forcing_.source.add_timed_part(time, source);
      run.forcing_.damping.add_timed_part(time, damping);
      return 0;
    } catch (const Failure &failure) {
      run.forcing_failure_ = failure.what();
      return 1;
    }
  }

  void load_forcing() {
    if (!setup_.forced()) return;
    processes_.on_first([&] {
      forcing_.load();
      if (!forcing_.timed() || quiet_) return;
      watch_.emplace(setup_, mesh_, forcing_);
      if (!resuming_) watch_->check_scale();
    });
    for (Term *term : forcing_.terms()) {
      Values scale{term->scale};
      processes_.share(scale);
      term->scale = scale[0];
      processes_.share(term->fixed);
      solver_.set(term->name.c_str(), term->fixed);
    }
    if (forcing_.timed()) check(wk_set_forcing(solver_.get(), on_forcing, this));
  }

  // Returns where a resumed run was stopped after its last snapshot, if it was.
  Checkpoint load_state() {
    Checkpoint last;
    Checkpoint later;
    processes_.on_first([&] {
      if (resuming_) return resume(last, later);
      last = {initial_values(setup_, mesh_, quantum()), {}, {0, 0, 0, 0}};
    });
    for (Checkpoint *state : {&last, &later}) {
      for (Values *values : {&state->f, &state->continuation, &state->clock})
        processes_.share(*values);
    }
    restore(last);
    saved_time_ = time();
    return later;
  }

  void restore(const Checkpoint &state) {
    check(wk_set_values(solver_.get(), state.f.data(), static_cast<int64_t>(state.f.size())));
    check(wk_set_real(solver_.get(), "time", state.clock[0]));
    check(wk_set_real(solver_.get(), "next_step", state.clock[1]));
    earlier_ = {state.clock[2], state.clock[3] - solver_.number("evaluations")};
    // Another release may keep another memory. Without it, only the steps differ.
    if (state.continuation.size() == solver_.array("continuation").size())
      solver_.set("continuation", state.continuation);
  }

  void resume(Checkpoint &last, Checkpoint &later) {
    Stored stored = read_stored(path_, setup_, solver_, forcing_, output_);
    if (stored.version < kFormatVersion) {
      file_->update([this](const std::string &path) {
        isolated(path, [&](Parcel &) {
          apply(path, Hdf5File::kUpdate, [&](Hdf5File &file) { output_.lay_out(file); });
        });
      });
    }
    history_ = std::move(stored.history);
    last = std::move(stored.last);
    later = std::move(stored.later);
    note_ = stored.note;
  }

  void announce() {
    if (std::exchange(announced_, true)) return;
    std::cout << "resuming " << path_ << " from t = " << to_text(time(), 6) << "\n"
              << (note_.empty() ? "" : "note: " + note_ + "\n") << std::flush;
  }

  void apply(const std::string &copy, Hdf5File::Mode mode, const Change &change) const {
    Hdf5File file(copy, mode, path_);
    change(file);
    file.close();
  }

  // On the first process. The change may run again later, so it must own its data.
  void write(bool fresh, const Change &change) {
    if (!file_) return;
    const auto on_copy = [this, fresh, change](const std::string &copy) {
      apply(copy, fresh ? Hdf5File::kCreate : Hdf5File::kUpdate, change);
    };
    progress_->clear();
    try {
      fresh ? file_->replace(on_copy) : file_->update(on_copy);
    } catch (const Failure &failure) {
      throw Failure(
          failure.what() + (fresh ? "" : "\n" + kept() + "; make room, then add --resume"),
          kRunFailed);
    }
  }

  void save(bool fresh) {
    const auto snapshot = std::make_shared<const Arrays>(output_.take_snapshot(earlier_));
    processes_.on_first([&] {
      write(fresh, [this, snapshot, fresh](Hdf5File &file) {
        if (fresh) output_.begin(file);
        output_.append(file, *snapshot);
      });
      for (const Output::Series &series : output_.series()) {
        Values &values = history_[series.path];
        const Values &latest = snapshot->at(series.path);
        if (series.shape.empty())
          values.push_back(latest[0]);
        else
          values = latest;
      }
      if (quiet_) return;
      progress_->saved(*snapshot, file_.has_value());
      if (!setup_.schedule().steady())
        progress_->warn(solver_.text("warnings"));  // there, only the end counts
    });
    saved_time_ = time();
  }

  std::string kept() const {
    return path_ + " holds every snapshot up to t = " + to_text(saved_time_, 6);
  }

  void summarise(const std::string &heading = "") {
    processes_.on_first([&] {
      if (quiet_) return;
      progress_->clear();
      if (heading.empty() || time() == saved_time_) progress_->warn(solver_.text("warnings"));
      std::cout << heading;
      print_summary(history_, setup_, solver_, mesh_);
    });
  }

  // An unstable run has been wrong for a while, so this suggests the last snapshot that looks sane.
  std::string way_on() const {
    if (!processes_.first()) return "";
    const Values &peaks = history_.at("/diagnostics/max");
    size_t sane = peaks.size() - 1;
    while (sane > 0 && peaks[sane - 1] > 0 && peaks[sane] > 2 * peaks[sane - 1]) --sane;
    return "\nTo go on from a snapshot with another dt or integrator, run into a new file with "
           "initial = file, initial_file = " +
           path_ + " and initial_time = " + to_text(history_.at("/time")[sane]) +
           " in place of the case's initial keys. Its clock starts at 0";
  }

  [[noreturn]] void give_up(wk_status status, const std::string &cause) {
    const int signalled = 128 + (stop_signal() != 0 ? stop_signal() : SIGTERM);
    if (status == WK_STOPPED && time() > saved_time_) {
      processes_.on_first([&] {
        write(false, [this, checkpoint = output_.take_checkpoint(earlier_)](Hdf5File &file) {
          output_.store(file, checkpoint);
        });
      });
    }
    // With quartets, a blow-up is the physics of condensation, and its last state a result.
    const bool blown =
        solver_.has("quartets") && (status == WK_ERR_STEP_SIZE || status == WK_ERR_UNSTEADY);
    if (blown && time() > saved_time_) save(false);
    summarise("\nThe run is unfinished. Up to its last snapshot, at t = " +
              to_text(saved_time_, 6) + ":");
    if (path_.empty())
      throw Failure(status == WK_STOPPED ? "stopped by a signal" : cause,
                    status == WK_STOPPED ? signalled : kRunFailed);
    if (status != WK_STOPPED)
      throw Failure(cause + "\n" + kept() + (blown ? ", its last good state" : way_on()),
                    kRunFailed);
    throw Failure("stopped by a signal\n" + kept() +
                      ", and the work up to t = " + to_text(time(), 6) + "; add --resume to go on",
                  signalled);
  }

  const Case &setup_;
  bool quiet_;
  std::string path_;
  const Processes &processes_;
  std::optional<SafeFile> file_;  // on the first process only, as is history_
  bool resuming_ = false;
  Solver solver_;
  Mesh mesh_;
  Forcing forcing_;
  std::optional<ForcingWatch> watch_;  // on the first process, if the forcing changes
  std::string forcing_failure_;
  Output output_;
  std::optional<Progress> progress_;
  Arrays history_;
  Effort earlier_;
  double saved_time_ = 0, step_start_ = 0;
  bool settling_ = false, announced_ = false;
  std::string note_;
};

}  // namespace

Outcome run_case(const Case &setup, const Destination &destination, const Processes &processes) {
  catch_signals();
  return Run(setup, destination, processes, false).go(std::nullopt);
}

Results run_quietly(const Case &setup, const Processes &processes, std::optional<Fit> fit) {
  return Run(setup, {}, processes, true).go(fit).results;
}
