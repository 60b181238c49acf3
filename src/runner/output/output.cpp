#include "output/output.hpp"

#include <numeric>

namespace {

struct Row {
  const char *name, *source, *description;
};

constexpr Row kDiagnostics[] = {
    {"time", "time", "time of each snapshot"},
    {"action", "action", "integral of f"},
    {"energy", "energy", "integral of omega f"},
    {"momentum_x", "momentum_x", "integral of kx f"},
    {"momentum_y", "momentum_y", "integral of ky f"},
    {"momentum_z", "momentum_z", "integral of kz f; 0 in 2D"},
    {"entropy", "entropy", "entropy of the positive nodes that collide"},
    {"min", "min", "minimum of f"},
    {"max", "max", "maximum of f"},
    {"steps", "steps", "steps since time 0"},
    {"evaluations", "evaluations", "evaluations of Q since time 0"},
};

constexpr Row kSpectra[] = {
    {"action", "action_spectrum", "action per unit of the shells' coordinate"},
    {"energy", "energy_spectrum", "energy per unit of the shells' coordinate"},
    {"flux", "energy_flux", "energy flux out of each shell's outer edge"},
};

constexpr const char *kForcingTerm = "in df/dt = Q + source - damping f";

// The ending of the names in each family of spectra.
std::vector<std::string> families(const Mesh &mesh) {
  if (mesh.uniform() || mesh.dimensions.size() == 1) return {""};
  return {"", "2"};
}

}  // namespace

std::string describe_execution(const Solver &solver) {
  return "wavekin " + std::string(wk_version()) + ", method " + solver.text("method") + ", simd " +
         solver.text("simd") + ", threads " + to_text(solver.number("thread_count")) + ", ranks " +
         to_text(solver.number("ranks"));
}

// Each group has its own time, since xarray opens one group at a time.
Output::Output(const Case &setup, const Solver &solver, const Mesh &mesh, const Forcing &forcing)
    : setup_(setup), solver_(solver), mesh_(mesh), forcing_(forcing) {
  for (const Dimension &dimension : mesh.dimensions) grid_.push_back("/" + dimension.name);
  std::vector<std::string> stack{"/time"};
  stack.insert(stack.end(), grid_.begin(), grid_.end());
  const Shape shape = shape_of(mesh.dimensions);
  series_ = {
      {"/time", "time", {"/time"}, {}, "time of each snapshot"},
      {"/f", "", stack, shape, "the wave action, or the occupation number"},
      {"/next_step", "next_step", {"/time"}, {}, "the step that is tried next, for resuming"},
      {"/spectra/time", "time", {"/spectra/time"}, {}, "time of each snapshot"}};
  if (!mesh.uniform())
    series_.push_back({"/collision", "", stack, shape, "Q: the rate of f by collisions"});
  if (setup.choice("save_linewidth") == "yes") {
    series_.push_back(
        {"/linewidth", "linewidth", stack, shape, "decay rate of an excess in one mode"});
  }
  for (const Term *term : forcing.terms()) {
    if (term->timed()) series_.push_back({"/" + term->name, "", stack, shape, kForcingTerm});
  }
  for (const auto &[name, source, description] : kDiagnostics) {
    series_.push_back(
        {std::string("/diagnostics/") + name, source, {"/diagnostics/time"}, {}, description});
  }
  for (const std::string &ending : families(mesh)) {
    const Shape shells{solver.array("shell_k" + ending).size()};
    for (const auto &[name, source, description] : kSpectra) {
      series_.push_back({"/spectra/" + (name + ending),
                         source + ending,
                         {"/spectra/time", "/spectra/k" + ending},
                         shells,
                         description});
    }
  }
  // Triads change the action where it is, so with them alone it has no flux.
  if (solver.has("quartets")) {
    series_.push_back({"/spectra/action_flux",
                       "action_flux",
                       {"/spectra/time", "/spectra/k"},
                       shape,
                       "action that collisions take from inside each shell's outer edge"});
  }
}

Arrays Output::take_snapshot(Effort earlier) const {
  Arrays snapshot{{"/f", solver_.values()}};
  if (!mesh_.uniform()) snapshot["/collision"] = solver_.collision();
  for (const Term *term : forcing_.terms()) {
    if (term->timed()) snapshot["/" + term->name] = term->at(solver_.number("time"));
  }
  for (const Series &series : series_) {
    if (series.source.empty()) continue;
    snapshot[series.path] =
        series.shape.empty() ? Values{solver_.number(series.source)} : solver_.array(series.source);
  }
  snapshot["/diagnostics/steps"][0] += earlier.steps;
  // Read again, to count the flux's evaluation.
  snapshot["/diagnostics/evaluations"][0] = earlier.evaluations + solver_.number("evaluations");
  return snapshot;
}

Checkpoint Output::take_checkpoint(Effort earlier) const {
  return {
      solver_.values(),
      solver_.array("continuation"),
      {solver_.number("time"), solver_.number("next_step"), earlier.steps + solver_.number("steps"),
       earlier.evaluations + solver_.number("evaluations")}};
}

void Output::begin(Hdf5File &file) const {
  const std::pair<const char *, std::string> attributes[] = {
      {"format", kFormat},
      {"library_version", wk_version()},
      {"options", solver_.text("options")},
      {"case", setup_.text()},
      {"execution", describe_execution(solver_)}};
  for (const auto &[name, text] : attributes) set_attribute(file.root(), name, text, file.action());
  lay_out(file);
}

void Output::lay_out(Hdf5File &file) const {
  set_attribute(file.root(), "format_version", kFormatVersion, file.action());
  const auto fixed = [&](const std::string &path, const Values &values,
                         const std::vector<std::string> &coordinates, const char *description) {
    if (!file.has(path)) {
      file.create(path, coordinates.size() == 1 ? Shape{values.size()} : shape_of(mesh_.dimensions),
                  false, description);
      file.write(path, values);
    }
    file.attach(path, coordinates);
  };
  for (size_t i = 0; i < grid_.size(); ++i) {
    fixed(grid_[i], mesh_.dimensions[i].coordinate, {grid_[i]}, "a coordinate of the grid");
  }
  fixed("/axis", mesh_.dimensions.back().coordinate, {grid_.back()},
        "k along the grid's first axis");
  for (const std::string &ending : families(mesh_)) {
    const std::string path = "/spectra/k" + ending;
    fixed(path, solver_.array("shell_k" + ending), {path}, "the middle of each shell");
  }
  fixed("/omega", mesh_.omega, grid_, "frequency on the grid");
  if (!mesh_.uniform())
    fixed("/volume", mesh_.volume, grid_, "the action is the sum of volume times f");
  for (const Term *term : forcing_.terms()) {
    if (setup_.forced() && !term->timed())
      fixed("/" + term->name, term->fixed, grid_, kForcingTerm);
  }
  const Values times = file.has("/time") ? file.read("/time") : Values{};
  for (const Series &series : series_) {
    if (!file.has(series.path)) {
      file.create(series.path, series.shape, true, series.description);
      for (const double time : times) file.append(series.path, {time});  // a group's own time
    }
    file.attach(series.path, series.coordinates);
  }
}

void Output::append(Hdf5File &file, const Arrays &snapshot) const {
  file.remove("/checkpoint");
  for (const Series &series : series_) file.append(series.path, snapshot.at(series.path));
}

void Output::store(Hdf5File &file, const Checkpoint &checkpoint) const {
  file.remove("/checkpoint");
  const auto put = [&](const std::string &name, const Values &values, const Dimensions &dimensions,
                       const char *description) {
    std::vector<std::string> coordinates;
    for (const Dimension &dimension : dimensions) {
      const std::string &path = coordinates.emplace_back("/checkpoint/" + dimension.name);
      file.create(path, {dimension.size}, false, "a coordinate of " + name);
      file.write(path, dimension.coordinate);
    }
    file.create("/checkpoint/" + name, shape_of(dimensions), false, description);
    file.write("/checkpoint/" + name, values);
    file.attach("/checkpoint/" + name, coordinates);
  };
  const auto put_list = [&](const std::string &name, const Values &values,
                            const char *description) {
    Values indices(values.size());
    std::iota(indices.begin(), indices.end(), 0);
    put(name, values, {{name + "_item", values.size(), indices}}, description);
  };
  put("f", checkpoint.f, mesh_.dimensions, "f where the run was stopped");
  put_list("continuation", checkpoint.continuation, "the integrator's memory there");
  put_list("clock", checkpoint.clock, "time, next_step, steps and evaluations there");
}
