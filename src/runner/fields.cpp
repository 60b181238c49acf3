#include "fields.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>

#include "hdf5_file.hpp"

namespace {

using Vector = std::array<double, 3>;

double norm(const Vector &k) { return std::sqrt(k[0] * k[0] + k[1] * k[1] + k[2] * k[2]); }

// Tabulates function(k, index).
template <class Function>
Values sample(const Solver &solver, const Function &function) {
  const Values axis = solver.array("axis");
  const size_t n = axis.size();
  Values f(solver.size());
  for (size_t i = 0; i < f.size(); ++i) {
    f[i] =
        function(Vector{axis[i % n], axis[i / n % n], f.size() > n * n ? axis[i / n / n] : 0}, i);
  }
  return f;
}

Vector vector_of(const Entry &entry, const Solver &solver) {
  const Values numbers = parse_numbers(entry);
  if (static_cast<double>(numbers.size()) > solver.number("dim")) {
    entry.refuse(entry.name + " has more components than dim = " + to_text(solver.number("dim")));
  }
  Vector vector{};
  std::copy(numbers.begin(), numbers.end(), vector.begin());
  return vector;
}

Vector widths_of(const Entry &entry, const Solver &solver, bool per_axis) {
  Values widths = parse_numbers(entry);
  const bool fits = widths.size() == 1 ||
                    (per_axis && static_cast<double>(widths.size()) == solver.number("dim"));
  if (!fits || *std::min_element(widths.begin(), widths.end()) <= 0) {
    entry.refuse(entry.name + " takes one number above 0" +
                 (per_axis ? ", or one for each axis" : ""));
  }
  widths.resize(3, widths[0]);
  return {widths[0], widths[1], widths[2]};
}

Values ring(const Solver &solver, double height, double radius, double width) {
  return sample(solver, [&](const Vector &k, size_t) {
    return height * std::exp(-std::pow((norm(k) - radius) / width, 2));
  });
}

Values equilibrium(const Case &setup, const Solver &solver) {
  const Entry entry = setup.entry("initial_drift");
  const Vector drift = vector_of(entry, solver);
  const double temperature = setup.number("initial_temperature");
  const bool quantum = solver.text("equation") == "quantum_boltzmann";
  const Values omega = solver.array("omega");
  return sample(solver, [&](const Vector &k, size_t i) {
    if (norm(k) == 0) return 0.0;
    const double mu =
        (omega[i] - std::inner_product(k.begin(), k.end(), drift.begin(), 0.0)) / temperature;
    if (mu <= 0)
      entry.refuse("u.k reaches omega at |k| = " + to_text(norm(k), 4) + "; lower initial_drift");
    return 1 / (quantum ? std::expm1(mu) : mu);
  });
}

Values from_file(const Case &setup, const Solver &solver) {
  const Entry entry = setup.entry("initial_file");
  const std::string name = setup.entry("initial_dataset").value;
  try {
    const Hdf5File file((std::filesystem::path(setup.path()).parent_path() / entry.value).string(),
                        Hdf5File::kRead);
    const Shape grid = grid_shape(solver);
    const Shape shape = file.shape(name);
    if (shape == grid) return file.read(name);
    if (!shape.empty() && Shape(shape.begin() + 1, shape.end()) == grid)
      return file.read_last(name);
    throw Failure(name + " has shape " + describe(shape) + ", but the grid is " + describe(grid) +
                  "; set dim and points to match");
  } catch (const Failure &failure) {
    entry.refuse(failure.what());
  }
}

}  // namespace

Values initial_values(const Case &setup, const Solver &solver) {
  const std::string kind = setup.choice("initial");
  if (kind == "zero") return Values(solver.size());
  if (kind == "file") return from_file(setup, solver);
  if (kind == "equilibrium") return equilibrium(setup, solver);

  const double height = setup.number("initial_amplitude");
  const Vector width =
      widths_of(setup.entry("initial_width"), solver, kind == "gaussian" || kind == "bump");
  if (kind == "ring") return ring(solver, height, setup.number("initial_radius"), width[0]);
  if (kind == "algebraic") {
    const double exponent = setup.number("initial_exponent");
    return sample(solver, [&](const Vector &k, size_t) {
      return height / (1 + std::pow(norm(k) / width[0], exponent));
    });
  }
  const Vector centre =
      kind == "bump" ? vector_of(setup.entry("initial_center"), solver) : Vector{};
  return sample(solver, [&](const Vector &k, size_t) {
    double sum = 0;
    for (int i = 0; i < 3; ++i) sum += std::pow((k[i] - centre[i]) / width[i], 2);
    return height * std::exp(-sum);
  });
}

Values source_values(const Case &setup, const Solver &solver) {
  if (!setup.given("source_power")) return Values(solver.size());
  Values source = ring(solver, 1, setup.number("source_radius"), setup.number("source_width"));
  const Values omega = solver.array("omega");
  if (setup.number("source_radius") > solver.number("radius") ||
      *std::max_element(source.begin(), source.end()) < 1e-3) {
    setup.entry("source_radius")
        .refuse(
            "the source ring misses the grid's nodes; change source_radius, or raise source_width");
  }
  const double cell =
      std::pow(2 * solver.number("radius") / solver.number("points"), solver.number("dim"));
  const double scale =
      setup.number("source_power") /
      (cell * std::inner_product(source.begin(), source.end(), omega.begin(), 0.0));
  for (double &value : source) value *= scale;
  return source;
}

Values damping_values(const Case &setup, const Solver &solver) {
  const auto number_or_zero = [&](const char *name) {
    return setup.given(name) ? setup.number(name) : 0;
  };
  const double low_rate = number_or_zero("damping_low_rate");
  const double low_end = number_or_zero("damping_low_radius");
  const double high_rate = number_or_zero("damping_high_rate");
  const double high_start = number_or_zero("damping_high_radius");
  const double span = solver.number("radius") - high_start;
  if (span <= 0)
    setup.entry("damping_high_radius").refuse("damping_high_radius must be below radius");
  return sample(solver, [&](const Vector &k, size_t) {
    return (norm(k) < low_end ? low_rate : 0) +
           high_rate * std::pow(std::max(0.0, norm(k) - high_start) / span, 2);
  });
}
