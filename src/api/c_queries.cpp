// The C entry points that read quantities by name.
#include "api/boundary.hpp"
#include "solver/diagnostics.hpp"

using namespace wk;

namespace {

template <class T>
struct Scalar {
  std::string_view name;
  T (*read)(const Solver &);
};

constexpr Scalar<Index> kIntegers[] = {
    {"size", [](const Solver &s) { return s.nodes().size(); }},
    {"steps", [](const Solver &s) { return s.counts().steps; }},
    {"rejected_steps", [](const Solver &s) { return s.counts().rejected_steps; }},
    {"evaluations", [](const Solver &s) { return s.counts().evaluations; }},
    {"jacobian_products", [](const Solver &s) { return s.counts().jacobian_products; }},
    {"memory_bytes", [](const Solver &s) { return s.memory_bytes(); }},
    {"table_bytes", [](const Solver &s) { return s.usage().table_bytes; }},
    {"triads", [](const Solver &s) { return s.usage().triads; }},
    {"quartets", [](const Solver &s) { return s.usage().quartets; }},
    {"thread_count", [](const Solver &s) { return Index{s.team().size()}; }},
    {"ranks", [](const Solver &s) { return s.ranks().size(); }},
};

constexpr Scalar<double> kReals[] = {
    {"time", [](const Solver &s) { return s.state().time; }},
    {"next_step", [](const Solver &s) { return s.state().next_step; }},
    {"action", action},
    {"energy", energy},
    {"momentum_x", [](const Solver &s) { return momentum(s, 0); }},
    {"momentum_y", [](const Solver &s) { return momentum(s, 1); }},
    {"momentum_z", [](const Solver &s) { return momentum(s, 2); }},
    {"entropy", entropy},
    {"min",
     [](const Solver &s) { return *std::min_element(s.state().f.begin(), s.state().f.end()); }},
    {"max",
     [](const Solver &s) { return *std::max_element(s.state().f.begin(), s.state().f.end()); }},
};

struct Array {
  std::string_view name;
  Index (*size)(const Solver &);
  void (*read)(Solver &, double *);
  bool collective;
};

Index node_count(const Solver &solver) { return solver.nodes().size(); }

template <size_t kAxis>
Index axis_size(const Solver &solver) {
  if (kAxis < solver.nodes().axes.size())
    return static_cast<Index>(solver.nodes().axes[kAxis].size());
  fail(WK_ERR_CONFLICT, "this grid has one axis, so there is no axis2; read axis");
}

template <size_t kFamily>
Index shell_count(const Solver &solver) {
  if (kFamily < solver.nodes().shells.size())
    return static_cast<Index>(solver.nodes().shells[kFamily].k.size());
  fail(WK_ERR_CONFLICT, "this grid has one family of shells; leave out the 2 at the name's end");
}

template <class Values>
void copy_out(const Values &values, double *out) {
  std::copy(values.begin(), values.end(), out);
}

template <size_t kAxis>
void read_axis(Solver &solver, double *out) {
  copy_out(solver.nodes().axes[kAxis], out);
}

template <size_t kFamily>
void read_shells(Solver &solver, double *out) {
  copy_out(solver.nodes().shells[kFamily].k, out);
}

template <auto kSpectrum, Index kFamily>
void read_spectrum(Solver &solver, double *out) {
  copy_out(kSpectrum(solver, kFamily), out);
}

template <Solver::Term kTerm>
void read_forcing(Solver &solver, double *out) {
  std::fill_n(out, solver.nodes().size(), 0.0);
  copy_out(solver.term(kTerm), out);
}

template <class Function>
void tabulate(const Nodes &nodes, double *out, const Function &function) {
  for (Index i = 0; i < nodes.size(); ++i) out[i] = function(i);
}

template <size_t kAxis>
void read_component(Solver &solver, double *out) {
  tabulate(solver.nodes(), out, [&](Index i) { return solver.nodes().wave_vector(i)[kAxis]; });
}

template <size_t kAxis>
void read_velocity(Solver &solver, double *out) {
  const Nodes &nodes = solver.nodes();
  tabulate(nodes, out, [&](Index i) { return nodes.velocity.at(nodes, i)[kAxis]; });
}

void read_shape(Solver &solver, double *out) {
  for (const auto &axis : solver.nodes().axes) *out++ = static_cast<double>(axis.size());
}

void read_modulus(Solver &solver, double *out) {
  tabulate(solver.nodes(), out, [&](Index i) { return modulus(solver.nodes().wave_vector(i)); });
}

void read_volume(Solver &solver, double *out) {
  tabulate(solver.nodes(), out, [&](Index i) { return solver.nodes().volume(i); });
}

constexpr Array kArrays[] = {
    {"continuation", [](const Solver &s) { return s.continuation_size(); },
     [](Solver &s, double *out) { s.save_continuation(out); }, false},
    {"k", node_count, read_modulus, false},
    {"kx", node_count, read_component<0>, false},
    {"ky", node_count, read_component<1>, false},
    {"kz", node_count, read_component<2>, false},
    {"velocity_x", node_count, read_velocity<0>, false},
    {"velocity_y", node_count, read_velocity<1>, false},
    {"velocity_z", node_count, read_velocity<2>, false},
    {"shape", [](const Solver &s) { return static_cast<Index>(s.nodes().axes.size()); }, read_shape,
     false},
    {"volume", node_count, read_volume, false},
    {"axis", axis_size<0>, read_axis<0>, false},
    {"omega", node_count, [](Solver &s, double *out) { copy_out(s.nodes().omega, out); }, false},
    {"linewidth", node_count,
     [](Solver &s, double *out) { copy_out(s.linewidth(s.state().f.data()), out); }, true},
    {"source", node_count, read_forcing<Solver::kSource>, false},
    {"damping", node_count, read_forcing<Solver::kDamping>, false},
    {"shell_k", shell_count<0>, read_shells<0>, false},
    {"action_spectrum", shell_count<0>, read_spectrum<action_spectrum, 0>, false},
    {"energy_spectrum", shell_count<0>, read_spectrum<energy_spectrum, 0>, false},
    {"action_flux", shell_count<0>, read_spectrum<action_flux, 0>, true},
    {"energy_flux", shell_count<0>, read_spectrum<energy_flux, 0>, true},
    {"axis2", axis_size<1>, read_axis<1>, false},
    {"shell_k2", shell_count<1>, read_shells<1>, false},
    {"action_spectrum2", shell_count<1>, read_spectrum<action_spectrum, 1>, false},
    {"energy_spectrum2", shell_count<1>, read_spectrum<energy_spectrum, 1>, false},
    {"action_flux2", shell_count<1>, read_spectrum<action_flux, 1>, true},
    {"energy_flux2", shell_count<1>, read_spectrum<energy_flux, 1>, true},
};

template <class Row, size_t kCount>
const Row *find_row(const Row (&rows)[kCount], std::string_view key) {
  const Row *row = std::find_if(rows, rows + kCount, [&](const Row &r) { return r.name == key; });
  return row != rows + kCount ? row : nullptr;
}

// Names the function that does read `name`, or else the nearest name.
[[noreturn]] void refuse_name(const char *name) {
  constexpr const char *kReaders[] = {"wk_get_int", "wk_get_real", "wk_get_string"};
  std::map<std::string_view, const char *> readers{{"options", kReaders[OptionSpec::kChoice]},
                                                   {"axis_names", kReaders[OptionSpec::kChoice]},
                                                   {"warnings", kReaders[OptionSpec::kChoice]}};
  for (const auto &row : kIntegers) readers[row.name] = kReaders[OptionSpec::kInteger];
  for (const auto &row : kReals) readers[row.name] = kReaders[OptionSpec::kReal];
  readers["omega_formula"] = kReaders[OptionSpec::kChoice];
  readers["residual"] = kReaders[OptionSpec::kReal];
  for (const auto &row : kArrays) readers[row.name] = "wk_get_array";
  for (const OptionSpec &spec : option_table()) readers[spec.name] = kReaders[spec.type];
  if (const auto found = readers.find(key_of(name)); found != readers.end()) {
    fail(WK_ERR_NAME, quote(name), " is of another type; read it with ", found->second);
  }
  std::vector<std::string_view> names;
  names.reserve(readers.size());
  for (const auto &entry : readers) names.push_back(entry.first);
  fail(WK_ERR_NAME, "unknown name ", quote(name), "; did you mean '", nearest(name, names), "'?");
}

template <class T>
T option_value(const wk_solver &handle, const char *name) {
  if (const OptionSpec *spec = find_option(name)) {
    const Options::Value value = handle.options.get(*spec);
    if (const T *typed = std::get_if<T>(&value)) return *typed;
  }
  refuse_name(name);
}

Index read_integer(const wk_solver &handle, const char *name) {
  const auto *row = find_row(kIntegers, key_of(name));
  return row != nullptr ? row->read(*handle.solver) : option_value<Index>(handle, name);
}

double read_real(const wk_solver &handle, const char *name) {
  if (key_of(name) == "residual") return handle.solver->residual();
  if (const auto *row = find_row(kReals, key_of(name))) return row->read(*handle.solver);
  const OptionSpec *spec = find_option(name);
  if (spec != nullptr && spec->type == OptionSpec::kReal) return option_value<double>(handle, name);
  return static_cast<double>(read_integer(handle, name));
}

std::string read_text(const wk_solver &handle, const char *name) {
  const std::string key = key_of(name);
  if (key == "options") return handle.options.text();
  if (key == "warnings") return handle.solver->warnings(handle.solver->state().f.data());
  if (key == "axis_names") return handle.solver->nodes().axis_names;
  if (key == "omega_formula") return handle.options.medium().dispersion.formula;
  if (key == "method") return handle.solver->model().method;
  if (key == "simd" && handle.options.word(key) == "auto")
    return name_of(handle.solver->model().simd);
  return std::string(option_value<std::string_view>(handle, name));
}

const Array &require_array(const char *name) {
  const Array *array = find_row(kArrays, key_of(name));
  if (array == nullptr) refuse_name(name);
  return *array;
}

}  // namespace

wk_status wk_get_int(const wk_solver *solver, const char *name, int64_t *value) {
  return guarded(
      [&] { required(value, "value") = read_integer(required(solver, "solver"), name); });
}

wk_status wk_get_real(const wk_solver *solver, const char *name, double *value) {
  // The residual and the warnings evaluate Q, which changes only work arrays.
  return with_solver(const_cast<wk_solver *>(solver), [&](const wk_solver &handle) {
    required(value, "value") = read_real(handle, name);
  });
}

wk_status wk_get_string(const wk_solver *solver, const char *name, char *text, int64_t capacity) {
  return with_solver(const_cast<wk_solver *>(solver), [&](const wk_solver &handle) {
    copy_text(read_text(handle, name), name, text, capacity);
  });
}

wk_status wk_get_array_size(const wk_solver *solver, const char *name, int64_t *count) {
  return guarded([&] {
    required(count, "count") = require_array(name).size(*required(solver, "solver").solver);
  });
}

wk_status wk_get_array(wk_solver *solver, const char *name, double *values, int64_t count) {
  return with_solver(solver, [&](const wk_solver &handle) {
    Solver &core = *handle.solver;
    const Array *array = name != nullptr ? find_row(kArrays, key_of(name)) : nullptr;
    const auto check = [&] {
      const Array &known = require_array(name);
      check_count(count, known.size(core), known.name);
      required(values, "values");
    };
    // A name that is unknown here may be a collective one on the other ranks.
    if (array == nullptr || array->collective) {
      core.ranks().together(check, [&](Fingerprint &call) { call.add(key_of(name)); });
    } else {
      check();
    }
    require_array(name).read(core, values);
  });
}
