#include "output/resume.hpp"

#include <algorithm>
#include <cmath>

#include "storage/isolated.hpp"

namespace {

std::vector<Entry> physics_of(const std::string &lines, const std::string &source) {
  std::vector<Entry> entries = split_entries(lines, source);
  const auto no_physics = [](const Entry &entry) {
    return entry.name == "threads" || entry.name == "memory_limit" || entry.name == "simd" ||
           entry.name == "method";
  };
  entries.erase(std::remove_if(entries.begin(), entries.end(), no_physics), entries.end());
  return entries;
}

std::string value_of(const std::vector<Entry> &entries, const std::string &name) {
  for (const Entry &entry : entries) {
    if (entry.name == name) return entry.value;
  }
  return "not set";
}

bool finite(const Values &values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

class Inspection {
 public:
  Inspection(const std::string &path, const Case &setup, const Solver &solver)
      : path_(path), setup_(setup), solver_(solver), file_(path, Hdf5File::kRead) {}

  Stored read(const Forcing &forcing, const Output &output) const {
    Stored stored{version(), {}, {}, {}, {}};
    compare_physics();
    const Values times = file_.read("/time");
    if (!finite(times) || times[0] < 0 || !std::is_sorted(times.begin(), times.end()))
      refuse("its times do not rise");
    for (const Output::Series &series : output.series()) {
      const bool group_time = series.path != "/time" && series.source == "time";
      if (stored.version > 1 || !group_time)
        stored.history[series.path] = read_series(series, times.size());
    }
    for (const Term *term : forcing.terms()) compare_term(*term, stored.history, times.back());
    const double end = setup_.schedule().end();
    if (times.back() > end && !same_time(times.back(), end)) {
      refuse("it has reached time " + to_text(times.back()), "set a later end_time");
    }
    for (const char *path :
         {"/time", "/next_step", "/diagnostics/steps", "/diagnostics/evaluations"}) {
      stored.last.clock.push_back(stored.history.at(path).back());
    }
    stored.last.f = stored.history.at("/f");
    if (file_.has("/checkpoint")) stored.later = read_checkpoint(stored.last);
    if (!finite(stored.last.f) || !finite(stored.last.clock))
      refuse("its last state is not finite");
    if (const std::string before = text("execution"); before != describe_execution(solver_)) {
      stored.note =
          "this file began with " + before + "; round-off will differ from an unbroken run";
    }
    return stored;
  }

 private:
  [[noreturn]] void refuse(const std::string &cause,
                           const std::string &cure = "start a new file with initial = file") const {
    throw Failure("cannot resume " + path_ + ": " + cause + "; " + cure);
  }

  std::string text(const char *name) const {
    const std::optional<std::string> value = text_attribute(file_.root(), name, file_.action());
    if (!value) refuse(std::string("it has lost its attribute ") + name);
    return *value;
  }

  int version() const {
    if (text_attribute(file_.root(), "format", file_.action()) != kFormat) {
      throw Failure(path_ + " was not written by wavekin-run; choose another --output");
    }
    const Values number = number_attribute(file_.root(), "format_version", file_.action());
    if (number.size() != 1 || !(number[0] >= 1) || number[0] != std::floor(number[0])) {
      refuse("its attribute format_version is not one whole number from 1");
    }
    if (number[0] > kFormatVersion)
      refuse("it has format version " + to_text(number[0]), "use a newer wavekin-run");
    return static_cast<int>(number[0]);
  }

  void compare_physics() const {
    text("library_version");
    const auto stored =
        physics_of(text("options") + text("case"), path_ + ", in its stored options");
    const auto wanted = physics_of(solver_.text("options") + setup_.text(), setup_.path());
    const auto compare = [&](const std::string &name) {
      if (value_of(stored, name) == value_of(wanted, name)) return;
      refuse(name + " was " + value_of(stored, name) + ", but is now " + value_of(wanted, name),
             "restore it, or start a new file with initial = file");
    };
    // An option that the file does not know is younger than the file, unless the case sets it.
    for (const Entry &entry : stored) compare(entry.name);
    for (const Entry &entry : wanted) {
      if (setup_.given(entry.name)) compare(entry.name);
    }
  }

  // A file may have changed, and an older release may have read a formula wrongly.
  void compare_term(const Term &term, const Arrays &history, double time) const {
    const bool from_file = setup_.given(term.name + "_file");
    if (!from_file && !setup_.given(term.name + "_formula")) return;
    const Values before = term.timed() ? history.at("/" + term.name) : file_.read("/" + term.name);
    const Values now = term.at(time);
    // Near a formula's zeros, round-off is relative to its largest values.
    const double floor = from_file ? 0 : 1e-3 * max_abs(now);
    const auto close = [&](double a, double b) {
      return std::abs(a - b) <= 1e-9 * (std::abs(b) + floor);
    };
    if (std::equal(before.begin(), before.end(), now.begin(), now.end(), close)) return;
    if (!from_file) refuse(term.name + "_formula no longer gives the values that the file holds");
    refuse("the content of " + term.name + "_file has changed",
           "restore it, or start a new file with initial = file");
  }

  Values read_series(const Output::Series &series, size_t snapshots) const {
    Shape shape = series.shape;
    shape.insert(shape.begin(), snapshots);
    if (const Shape found = file_.shape(series.path); found != shape) {
      refuse(series.path + " has shape " + describe(found) + " in place of " + describe(shape));
    }
    if (!file_.grows(series.path))
      refuse("another tool has rewritten " + series.path + " so that it cannot grow");
    return series.shape.empty() ? file_.read(series.path)
                                : file_.read(series.path, Slice{0, snapshots - 1});
  }

  Checkpoint read_checkpoint(const Checkpoint &last) const {
    Checkpoint later{file_.read("/checkpoint/f"), file_.read("/checkpoint/continuation"),
                     file_.read("/checkpoint/clock")};
    if (later.f.size() != last.f.size() || later.clock.size() != last.clock.size() ||
        !finite(later.f) || !finite(later.clock) || later.clock[0] <= last.clock[0]) {
      refuse("its /checkpoint makes no sense", "delete that group");
    }
    return later;
  }

  const std::string &path_;
  const Case &setup_;
  const Solver &solver_;
  Hdf5File file_;
};

}  // namespace

Stored read_stored(const std::string &path, const Case &setup, const Solver &solver,
                   const Forcing &forcing, const Output &output) {
  Parcel parcel = isolated(path, [&](Parcel &out) {
    Stored stored = Inspection(path, setup, solver).read(forcing, output);
    out.put(std::vector<int>{stored.version});
    for (const Checkpoint *state : {&stored.last, &stored.later}) {
      for (const Values *values : {&state->f, &state->continuation, &state->clock})
        out.put(*values);
    }
    out.put(stored.note);
    for (const Output::Series &series : output.series()) out.put(stored.history[series.path]);
  });
  const auto state = [&] {
    return Checkpoint{parcel.take<Values>(), parcel.take<Values>(), parcel.take<Values>()};
  };
  Stored stored{
      parcel.take<std::vector<int>>().at(0), state(), state(), {}, parcel.take<std::string>()};
  for (const Output::Series &series : output.series())
    stored.history[series.path] = parcel.take<Values>();
  return stored;
}
