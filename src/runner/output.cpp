#include "output.hpp"

#include <algorithm>

namespace {

constexpr const char *kFormat = "wavekin-run";
constexpr int kFormatVersion = 1;

struct Series {
  enum Kind { kScalar, kSpectrum, kGrid };
  const char *path;
  Kind kind;
  const char *source;  // the library's name for it
  const char *description;
};

constexpr Series kSeries[] = {
    {"/time", Series::kScalar, "time", "time of each snapshot"},
    {"/f", Series::kGrid, "", "f[snapshot][ky][kx], or f[snapshot][kz][ky][kx]"},
    {"/next_step", Series::kScalar, "next_step", "the step that rkc tries next, for resuming"},
    {"/diagnostics/action", Series::kScalar, "action", "integral of f"},
    {"/diagnostics/energy", Series::kScalar, "energy", "integral of omega f"},
    {"/diagnostics/momentum_x", Series::kScalar, "momentum_x", "integral of kx f"},
    {"/diagnostics/momentum_y", Series::kScalar, "momentum_y", "integral of ky f"},
    {"/diagnostics/momentum_z", Series::kScalar, "momentum_z", "integral of kz f; 0 in 2D"},
    {"/diagnostics/entropy", Series::kScalar, "entropy",
     "entropy of the positive nodes that collide"},
    {"/diagnostics/min", Series::kScalar, "min", "minimum of f"},
    {"/diagnostics/max", Series::kScalar, "max", "maximum of f"},
    {"/diagnostics/steps", Series::kScalar, "steps", "steps since time 0"},
    {"/diagnostics/evaluations", Series::kScalar, "evaluations", "evaluations of Q since time 0"},
    {"/spectra/action", Series::kSpectrum, "action_spectrum",
     "action per unit k, [snapshot][shell]"},
    {"/spectra/energy", Series::kSpectrum, "energy_spectrum",
     "energy per unit k, [snapshot][shell]"},
    {"/spectra/flux", Series::kSpectrum, "energy_flux",
     "energy flux out of each shell's outer edge, [snapshot][shell]"},
};

// What decides the round-off.
std::string describe_execution(const Solver &solver) {
  return "wavekin " + std::string(wk_version()) + ", method " + solver.text("method") + ", simd " +
         solver.text("simd") + ", threads " + to_text(solver.number("thread_count")) + ", ranks " +
         to_text(solver.number("ranks"));
}

std::vector<Entry> physics_of(const std::string &lines) {
  std::vector<Entry> entries = split_entries(lines, "the stored options");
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

}  // namespace

Snapshot take_snapshot(const Solver &solver, Effort earlier) {
  Snapshot snapshot;
  for (const Series &series : kSeries) {
    Values &values = snapshot[series.path];
    if (series.kind == Series::kScalar) values = {solver.number(series.source)};
    if (series.kind == Series::kSpectrum) values = solver.array(series.source);
  }
  snapshot["/f"].resize(solver.size());
  check(wk_get_values(solver.get(), snapshot["/f"].data(), solver.size()));
  snapshot["/diagnostics/steps"][0] += earlier.steps;
  // Read again, to count the flux's evaluation.
  snapshot["/diagnostics/evaluations"][0] = earlier.evaluations + solver.number("evaluations");
  return snapshot;
}

void write_header(Hdf5File &file, const Case &setup, const Solver &solver) {
  file.set("format", kFormat);
  file.set("format_version", kFormatVersion);
  file.set("library_version", wk_version());
  file.set("options", solver.text("options"));
  file.set("case", setup.text());
  file.set("execution", describe_execution(solver));
  const Values axis = solver.array("axis");
  const Values shells = solver.array("shell_k");
  file.write("/axis", {axis.size()}, axis, "k along each axis of the grid");
  file.write("/spectra/k", {shells.size()}, shells, "k at the middle of each shell");
  file.write("/omega", grid_shape(solver), solver.array("omega"), "frequency on the grid");
  if (!setup.forced()) return;
  file.write("/source", grid_shape(solver), solver.array("source"),
             "in df/dt = Q + source - damping f");
  file.write("/damping", grid_shape(solver), solver.array("damping"),
             "in df/dt = Q + source - damping f");
}

void append_snapshot(Hdf5File &file, const Shape &grid, const Snapshot &snapshot) {
  for (const Series &series : kSeries) {
    const Values &values = snapshot.at(series.path);
    const Shape shape = series.kind == Series::kGrid       ? grid
                        : series.kind == Series::kSpectrum ? Shape{values.size()}
                                                           : Shape{};
    file.append(series.path, shape, values, series.description);
  }
}

std::string check_resumable(const Hdf5File &file, const std::string &path, const Case &setup,
                            const Solver &solver) {
  if (!file.has_attribute("format") || file.text("format") != kFormat) {
    throw Failure(path + " was not written by wavekin-run; choose another --output");
  }
  if (const int version = file.integer("format_version"); version > kFormatVersion) {
    throw Failure(path + " has format version " + std::to_string(version) +
                  "; resume it with a newer wavekin-run");
  }
  const auto stored = physics_of(file.text("options") + file.text("case"));
  const auto wanted = physics_of(solver.text("options") + setup.text());
  const auto compare = [&](const std::string &name) {
    if (value_of(stored, name) == value_of(wanted, name)) return;
    throw Failure("cannot resume " + path + ": " + name + " was " + value_of(stored, name) +
                  ", but is now " + value_of(wanted, name) +
                  "; restore it, or start a new file with initial = file");
  };
  // An option that the file does not know is younger than the file, unless the case sets it.
  for (const Entry &entry : stored) compare(entry.name);
  for (const Entry &entry : wanted) {
    if (setup.given(entry.name)) compare(entry.name);
  }
  const std::string before = file.text("execution");
  if (before == describe_execution(solver)) return "";
  return "this file began with " + before + "; round-off will differ from an unbroken run";
}
