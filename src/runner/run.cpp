#include "run.hpp"

#include <cmath>
#include <csignal>
#include <iostream>
#include <optional>

#include "fields.hpp"
#include "isolated.hpp"
#include "report.hpp"
#include "resume.hpp"
#include "safe_file.hpp"
#include "signals.hpp"

namespace {

class Run {
 public:
  Run(const Case &setup, const Destination &destination, const Processes &processes)
      : setup_(setup),
        path_(destination.path),
        processes_(processes),
        solver_(claim_and_create(destination)),
        mesh_(solver_),
        output_(setup, solver_, mesh_) {}

  void go() {
    load_forcing();
    const bool resumed = load_state();
    progress_.emplace(time(), setup_.end_time());
    check(wk_set_progress(solver_.get(), on_step, this));
    if (!resumed) save(true);
    for (double next = 0; std::isfinite(next = setup_.time_after(saved_time_));) {
      const wk_status status = wk_advance(solver_.get(), next);
      const std::string cause = wk_last_error();
      if (time() == next) save(false);
      if (status != WK_OK) give_up(status, cause);
    }
    summarise();
  }

 private:
  using Change = std::function<void(Hdf5File &)>;

  double time() const { return solver_.number("time"); }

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
    return stop_signal() != 0 ? 1 : 0;
  }

  void load_forcing() {
    if (!setup_.forced()) return;
    for (const auto &[name, make] :
         {std::pair{"source", &source_values}, {"damping", &damping_values}}) {
      Values values;
      processes_.on_first([&, make = make] { values = make(setup_, mesh_); });
      processes_.share(values);
      solver_.set(name, values);
    }
  }

  // Returns whether the state came from the output file.
  bool load_state() {
    Checkpoint state;
    processes_.on_first([&] {
      if (resuming_)
        state = resume();
      else
        state.f = initial_values(setup_, mesh_, solver_.text("equation") == "quantum_boltzmann");
    });
    Values saved{saved_time_};
    for (Values *values : {&state.f, &state.continuation, &state.clock, &saved})
      processes_.share(*values);
    saved_time_ = saved[0];
    check(wk_set_values(solver_.get(), state.f.data(), static_cast<int64_t>(state.f.size())));
    if (state.clock.empty()) return false;
    check(wk_set_real(solver_.get(), "time", state.clock[0]));
    check(wk_set_real(solver_.get(), "next_step", state.clock[1]));
    earlier_ = {state.clock[2], state.clock[3]};
    // Another release may keep another memory. Without it, only the steps differ.
    if (state.continuation.size() == solver_.array("continuation").size())
      solver_.set("continuation", state.continuation);
    return true;
  }

  Checkpoint resume() {
    Stored stored = read_stored(path_, setup_, solver_, output_);
    if (stored.version < kFormatVersion) {
      file_->update([this](const std::string &path) {
        isolated(path, [&](Parcel &) {
          apply(path, Hdf5File::kUpdate, [&](Hdf5File &file) { output_.lay_out(file); });
        });
      });
    }
    history_ = std::move(stored.history);
    saved_time_ = history_.at("/time").back();
    std::cout << "resuming " << path_ << " from t = " << to_text(stored.state.clock[0], 6) << "\n"
              << (stored.note.empty() ? "" : "note: " + stored.note + "\n") << std::flush;
    return std::move(stored.state);
  }

  void apply(const std::string &copy, Hdf5File::Mode mode, const Change &change) const {
    Hdf5File file(copy, mode, path_);
    change(file);
    file.close();
  }

  // On the first process. The change may run again later, so it must own its data.
  void write(bool fresh, const Change &change) {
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
      progress_->saved(*snapshot);
      progress_->warn(solver_.text("warnings"));
    });
    saved_time_ = time();
  }

  std::string kept() const {
    return path_ + " holds every snapshot up to t = " + to_text(saved_time_, 6);
  }

  void summarise(const std::string &heading = "") {
    processes_.on_first([&] {
      progress_->clear();
      if (heading.empty()) progress_->warn(solver_.text("warnings"));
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
    if (status == WK_STOPPED && time() > saved_time_) {
      processes_.on_first([&] {
        write(false, [checkpoint = output_.take_checkpoint(earlier_)](Hdf5File &file) {
          Output::store(file, checkpoint);
        });
      });
    }
    summarise("\nThe run is unfinished. Up to its last snapshot, at t = " +
              to_text(saved_time_, 6) + ":");
    if (status != WK_STOPPED) throw Failure(cause + "\n" + kept() + way_on(), kRunFailed);
    throw Failure("stopped by a signal\n" + kept() +
                      ", and the work up to t = " + to_text(time(), 6) + "; add --resume to go on",
                  128 + (stop_signal() != 0 ? stop_signal() : SIGTERM));
  }

  const Case &setup_;
  std::string path_;
  const Processes &processes_;
  std::optional<SafeFile> file_;  // on the first process only, as is history_
  bool resuming_ = false;
  Solver solver_;
  Mesh mesh_;
  Output output_;
  std::optional<Progress> progress_;
  Arrays history_;
  Effort earlier_;
  double saved_time_ = 0;
};

}  // namespace

void run_case(const Case &setup, const Destination &destination, const Processes &processes) {
  catch_signals();
  Run(setup, destination, processes).go();
}
