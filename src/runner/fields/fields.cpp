#include "fields/fields.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <numeric>

#include "fields/field_formula.hpp"
#include "fields/reading/field_file.hpp"

namespace {

// Tabulates function(k, index).
template <class Function>
Values sample(const Mesh &mesh, const Function &function) {
  Values f(mesh.size());
  for (size_t i = 0; i < f.size(); ++i) f[i] = function(mesh.wave_vector(i), i);
  return f;
}

// As sample(), for a shape that the grid's symmetry may not hold.
template <class Function>
Values sample_directed(const Entry &entry, const Mesh &mesh, const Function &function) {
  Values f = sample(mesh, function);
  for (size_t i = 0; i < f.size() && !mesh.uniform(); ++i) {
    for (const Vector &k : mesh.images(i)) {
      if (std::abs(function(k, i) - f[i]) <= 1e-9 * std::abs(f[i]) + 1e-300) continue;
      entry.refuse("this initial f depends on direction in a way that grid = " + mesh.grid +
                   " cannot hold; change " + entry.name + " or grid");
    }
  }
  return f;
}

Vector vector_of(const Entry &entry, const Mesh &mesh) {
  const Values numbers = parse_numbers(entry);
  if (static_cast<int>(numbers.size()) > mesh.dim) {
    entry.refuse(entry.name + " has more components than dim = " + to_text(mesh.dim));
  }
  Vector vector{};
  std::copy(numbers.begin(), numbers.end(), vector.begin());
  return vector;
}

Vector widths_of(const Entry &entry, const Mesh &mesh, bool per_axis) {
  Values widths = parse_numbers(entry);
  const bool fits = widths.size() == 1 || (per_axis && static_cast<int>(widths.size()) == mesh.dim);
  if (!fits || *std::min_element(widths.begin(), widths.end()) <= 0) {
    entry.refuse(entry.name + " takes one number above 0" +
                 (per_axis ? ", or one for each axis" : ""));
  }
  widths.resize(3, widths[0]);
  return {widths[0], widths[1], widths[2]};
}

Values ring(const Mesh &mesh, double height, double radius, double width) {
  return sample(mesh, [&](const Vector &k, size_t) {
    return height * std::exp(-std::pow((norm(k) - radius) / width, 2));
  });
}

Values equilibrium(const Case &setup, const Mesh &mesh, bool quantum) {
  const Entry entry = setup.entry("initial_drift");
  const Vector drift = vector_of(entry, mesh);
  const double temperature = setup.number("initial_temperature");
  return sample_directed(entry, mesh, [&](const Vector &k, size_t i) {
    if (norm(k) == 0) return 0.0;
    const double mu =
        (mesh.omega[i] - std::inner_product(k.begin(), k.end(), drift.begin(), 0.0)) / temperature;
    if (mu <= 0)
      entry.refuse("u.k reaches omega at |k| = " + to_text(norm(k), 4) + "; lower initial_drift");
    return 1 / (quantum ? std::expm1(mu) : mu);
  });
}

// `field` is "initial", "source" or "damping".
Values from_file(const Case &setup, const Mesh &mesh, const std::string &field,
                 FieldRequest::Role role) {
  const Entry entry = setup.entry(field + "_file");
  const auto number = [&](const std::string &name) {
    return setup.given(name) ? std::optional(setup.number(name)) : std::nullopt;
  };
  const auto text = [&](const std::string &name) {
    return setup.given(name) ? setup.entry(name).value : "";
  };
  int64_t order = 0;
  check(wk_options_get_int(setup.options(), "order", &order));
  const FieldRequest request{
      (std::filesystem::path(setup.path()).parent_path() / entry.value).string(),
      setup.entry(field + "_dataset").value,
      setup.given(field + "_dataset"),
      role,
      number(field + "_time"),
      number("fill_missing"),
      text(field + "_axes"),
      lowercase(text(field + "_holds")),
      static_cast<int>(order)};
  try {
    Notes notes;
    Values values = read_field(request, mesh, notes);
    for (const std::string &note : notes)
      std::cout << "note: " << entry.value << ": " << note << "\n";
    return values;
  } catch (const Failure &failure) {
    throw Failure(entry.where + ": " + failure.what(), failure.exit_code);
  }
}

Values ring_source(const Case &setup, const Mesh &mesh) {
  Values source = ring(mesh, 1, setup.number("source_radius"), setup.number("source_width"));
  if (setup.number("source_radius") > mesh.reach ||
      *std::max_element(source.begin(), source.end()) < 1e-3) {
    setup.entry("source_radius")
        .refuse(
            "the source ring misses the grid's nodes; change source_radius, or raise source_width");
  }
  return source;
}

}  // namespace

Values initial_values(const Case &setup, const Mesh &mesh, bool quantum) {
  const std::string kind = setup.choice("initial");
  if (kind == "zero") return Values(mesh.size());
  if (kind == "file") return from_file(setup, mesh, "initial", FieldRequest::kInitial);
  if (kind == "formula") return FieldFormula(setup.entry("initial_formula"), mesh).at(0);
  if (kind == "equilibrium") return equilibrium(setup, mesh, quantum);

  const double height = setup.number("initial_amplitude");
  const Vector width =
      widths_of(setup.entry("initial_width"), mesh, kind == "gaussian" || kind == "bump");
  if (kind == "ring") return ring(mesh, height, setup.number("initial_radius"), width[0]);
  if (kind == "algebraic") {
    const double exponent = setup.number("initial_exponent");
    return sample(mesh, [&](const Vector &k, size_t) {
      return height / (1 + std::pow(norm(k) / width[0], exponent));
    });
  }
  const Vector centre = kind == "bump" ? vector_of(setup.entry("initial_center"), mesh) : Vector{};
  return sample_directed(setup.entry(kind == "bump" ? "initial_center" : "initial_width"), mesh,
                         [&](const Vector &k, size_t) {
                           double sum = 0;
                           for (int i = 0; i < 3; ++i)
                             sum += std::pow((k[i] - centre[i]) / width[i], 2);
                           return height * std::exp(-sum);
                         });
}

Values source_values(const Case &setup, const Mesh &mesh) {
  if (setup.given("source_file")) return from_file(setup, mesh, "source", FieldRequest::kSource);
  return setup.acts("source_radius") ? ring_source(setup, mesh) : Values(mesh.size());
}

Values damping_values(const Case &setup, const Mesh &mesh) {
  const auto number_or_zero = [&](const char *name) {
    return setup.given(name) ? setup.number(name) : 0;
  };
  const double low_rate = number_or_zero("damping_low_rate");
  const double low_end = number_or_zero("damping_low_radius");
  const double high_rate = number_or_zero("damping_high_rate");
  const double high_start = number_or_zero("damping_high_radius");
  const double span = mesh.reach - high_start;
  if (span <= 0)
    setup.entry("damping_high_radius")
        .refuse("damping_high_radius must be below the grid's edge, at " + to_text(mesh.reach));
  const Values own = setup.given("damping_file")
                         ? from_file(setup, mesh, "damping", FieldRequest::kDamping)
                         : Values(mesh.size());
  return sample(mesh, [&](const Vector &k, size_t i) {
    return own[i] + (norm(k) < low_end ? low_rate : 0) +
           high_rate * std::pow(std::max(0.0, norm(k) - high_start) / span, 2);
  });
}
