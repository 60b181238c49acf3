// From a file's array to the mesh: by its shape, its dimensions' names, or its coordinates.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "fields/reading/conversion.hpp"
#include "fields/reading/interpolant.hpp"

namespace {

using Names = std::vector<std::string>;

Names names_of(const Dimensions &dimensions) {
  Names names;
  for (const Dimension &dimension : dimensions) names.push_back(dimension.name);
  return names;
}

[[noreturn]] void refuse_shape(const RawField &field, const Reading &reading) {
  reading.refuse("it has shape " + describe(shape_of(field.dimensions)) + ", but the grid is " +
                 describe(shape_of(reading.mesh.dimensions)) +
                 "; set dim and points to match, or give the file coordinates");
}

Values by_shape(const RawField &field, const Reading &reading) {
  const Dimensions &own = reading.mesh.dimensions;
  const Shape shape = shape_of(field.dimensions);
  const Shape wanted = shape_of(own);
  if (shape == wanted || shape == Shape{reading.mesh.size()}) {
    if (own.size() > 1)
      reading.notes.push_back("taken as " + describe_order(own) + ", with " + own.back().name +
                              " fastest");
    return field.values;
  }
  if (shape.size() != 2 || shape != Shape(wanted.rbegin(), wanted.rend()))
    refuse_shape(field, reading);
  reading.notes.push_back("taken as " + describe_order({own.rbegin(), own.rend()}) +
                          ", which its shape implies");
  return transposed(field, {1, 0}).values;
}

// Gives each dimension one of our names, and returns those of its system, the slowest first.
Names name_dimensions(RawField &field, const Reading &reading) {
  Dimensions &dimensions = field.dimensions;
  const Names given = names_of(dimensions);
  for (Dimension &dimension : dimensions) dimension.name = axis_name(dimension.name);
  const Names known = names_of(dimensions);
  const Names systems[] = {names_of(reading.mesh.dimensions),
                           {"k"},
                           {"ky", "kx"},
                           {"kz", "ky", "kx"},
                           {"theta", "k"},
                           {"kz", "kh"},
                           {"omega"},
                           {"theta", "omega"}};
  for (const Names &system : systems) {
    Names unused = system;
    bool fits = system.size() == known.size();
    for (const std::string &name : known) {
      const auto found = std::find(unused.begin(), unused.end(), name);
      if (found != unused.end())
        unused.erase(found);
      else
        fits &= name.empty();
    }
    if (!fits) continue;
    const int dim = system.size() == 3 || system[0] == "kz" ? 3 : 2;
    if (system.size() > 1 && dim != reading.mesh.dim) {
      reading.refuse("it holds a field in " + std::to_string(dim) + "D; set dim to match");
    }
    auto next = unused.begin();
    for (Dimension &dimension : dimensions) {
      if (dimension.name.empty()) dimension.name = *next++;
    }
    if (!unused.empty())
      reading.notes.push_back("its dimensions are taken as " + describe_order(dimensions));
    return system;
  }
  reading.refuse(
      "its dimensions " + in_quotes(join(given, ", ")) +
      " make no grid; name them kx, ky and kz, or kh and kz, or k or omega with or without theta");
}

void order_coordinates(RawField &field, size_t axis, const Reading &reading) {
  Dimension &dimension = field.dimensions[axis];
  Values &x = dimension.coordinate;
  const auto refuse = [&](const std::string &cause) {
    reading.refuse("its coordinate " + dimension.name + cause);
  };
  if (!std::all_of(x.begin(), x.end(), [](double c) { return std::abs(c) < 1e100; }))
    refuse(" has missing values; mend them");
  Shape order(x.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](size_t a, size_t b) { return x[a] < x[b]; });
  if (dimension.name == "theta") {
    const double span = x[order.back()] - x[order[0]];
    if (span > 2 * kPi * 1.001) refuse(" spans more than 2 pi; give radians, or units of degrees");
    if (span > 2 * kPi * 0.99999) order.pop_back();  // the first direction again
    if (span < kPi * 1.01) refuse(" does not go round the circle; give every direction");
  }
  select(field, axis, order);
  if (x.size() < 2 || std::adjacent_find(x.begin(), x.end()) != x.end())
    refuse(" repeats a value; mend it");
  if (x[0] < 0 && (dimension.name == "k" || dimension.name == "kh" || dimension.name == "omega"))
    refuse(" is a modulus, but has negative values; mend it");
}

// To a thousandth of a cell, and at high order also to the six digits that a file may have kept.
bool same_nodes(const Dimension &a, const Dimension &b, int order) {
  if (a.name != b.name || a.size != b.size) return false;
  for (size_t i = 0; i < a.size; ++i) {
    const double cell = std::abs(b.coordinate[i] - b.coordinate[i == 0 ? 1 : i - 1]);
    const double digits = order > 2 ? std::max(5e-6 * std::abs(b.coordinate[i]), 5e-7) : HUGE_VAL;
    if (std::abs(a.coordinate[i] - b.coordinate[i]) > std::min(1e-3 * cell, digits)) return false;
  }
  return true;
}

// The library knows ω on the mesh only. Beyond it, ω is continued as a power law along the ray.
double energy_of(const Interpolant &field, const Mesh &mesh) {
  const Interpolant omega({mesh.dimensions, mesh.omega, !mesh.uniform()}, true);
  const double middle =
      mesh.uniform() ? 0 : std::sqrt(mesh.reach * mesh.dimensions.back().coordinate[0]);
  const auto frequency = [&](const Vector &k) {
    const auto scaled = [&](double by) { return Vector{k[0] * by, k[1] * by, k[2] * by}; };
    const double step = norm(k) > middle ? 0.8 : 1.25;
    double by = 1;
    int steps = 0;
    for (; steps < 100 && !omega.covers(scaled(by)); ++steps) by *= step;
    if (steps == 0 || steps == 100) return omega(k).value_or(0);
    const double edge = omega(scaled(by)).value_or(0);
    return edge * std::pow(edge / omega(scaled(by * step)).value_or(0), steps);
  };
  double sum = 0;
  for (size_t i = 0; i < field.values().size(); ++i) {
    if (field.values()[i] != 0)
      sum += field.values()[i] * frequency(field.wave_vector(i)) * field.volume(i, mesh.dim);
  }
  return sum;
}

// The wave vectors that a node stands for, each with the inverse of its share. The even heights of
// Mesh::images are of second order on a sphere, so a higher order takes Fejér's rule.
std::vector<std::pair<Vector, double>> samples(const Mesh &mesh, size_t node, int order) {
  constexpr int kTurns = 48;
  std::vector<std::pair<Vector, double>> result;
  if (order == 2 || mesh.grid != "radial" || mesh.dim == 2) {
    const std::vector<Vector> images = mesh.images(node);
    for (const Vector &k : images) result.emplace_back(k, static_cast<double>(images.size()));
    return result;
  }
  const double k = norm(mesh.wave_vector(node));
  for (int i = 0; i < kTurns; ++i) {
    const double polar = kPi * (i + 0.5) / kTurns;
    double weight = 1;
    for (int j = 1; j <= kTurns / 2; ++j) weight -= 2 * std::cos(2 * j * polar) / (4 * j * j - 1);
    const double across = k * std::sin(polar);
    for (int j = 0; j < kTurns; ++j) {
      const double angle = 2 * kPi * (j + 0.5) / kTurns;
      result.push_back({{across * std::cos(angle), across * std::sin(angle), k * std::cos(polar)},
                        kTurns * kTurns / weight});
    }
  }
  return result;
}

// `per_density` is empty if the values are f.
Values interpolate(RawField field, const Values &per_density, const Reading &reading) {
  const Mesh &mesh = reading.mesh;
  const bool damping = reading.request.role == FieldRequest::kDamping;
  const bool radial = field.dimensions.size() == 1;
  std::string note = "interpolated from " + describe(shape_of(field.dimensions)) + " nodes in " +
                     describe_order(field.dimensions);
  field.mirrored |= mesh.grid == "quadrant" || mesh.grid == "axisymmetric" ||
                    field.dimensions.back().name == "kh";
  const bool against_omega = field.dimensions.back().name == "omega";
  const int order = reading.request.order;
  const Interpolant function(std::move(field), damping,
                             order > 2 ? Interpolant::kHighOrder : Interpolant::kCubic);
  Values values(mesh.size(), 0.0);
  size_t beyond = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    bool covered = false;
    for (const auto &[k, parts] :
         radial ? std::vector{std::pair{mesh.wave_vector(i), 1.0}} : samples(mesh, i, order)) {
      values[i] += function(k, mesh.omega[i]).value_or(0) / parts;
      covered = covered || function.covers(k, mesh.omega[i]);
    }
    if (!covered) ++beyond;
  }
  if (beyond == values.size())
    reading.refuse(
        "its coordinates miss the grid altogether; check their units, and the grid's range");
  const auto add_change = [&](const std::string &what, double before, double after) {
    if (before == 0) return;
    const double change = 100 * (after / before - 1);
    note += ", which changed the " + what +
            (reading.request.role == FieldRequest::kSource ? " injected" : "") + " by " +
            (change >= 0 ? "+" : "") + to_text(change, 3) + "%";
  };
  if (!per_density.empty()) {
    double total = 0;
    for (size_t i = 0; i < values.size(); ++i) {
      values[i] *= per_density[i];
      if (values[i] != 0)
        total += values[i] * mesh.volume[i] * weight_of(reading.request.holds, mesh, i);
    }
    add_change(reading.request.holds, function.integral(), total);
  } else if (!damping && !against_omega) {
    add_change("energy", energy_of(function, mesh), mesh.energy(values));
  }
  if (beyond > 0)
    note += "; " + std::to_string(beyond) + " nodes lie beyond it, and get " +
            (damping ? "the value at its edge" : "0");
  reading.notes.push_back(note);
  return values;
}

}  // namespace

Values place_on_mesh(RawField field, const Reading &reading) {
  Dimensions &dimensions = field.dimensions;
  const Dimensions &own = reading.mesh.dimensions;
  dimensions.erase(std::remove_if(dimensions.begin(), dimensions.end(),
                                  [](const Dimension &d) { return d.size == 1; }),
                   dimensions.end());
  const std::vector<Label> labels = take_labels(field, reading);
  if (std::all_of(dimensions.begin(), dimensions.end(), [](const Dimension &d) {
        return d.coordinate.empty() && axis_name(d.name).empty();
      })) {
    convert_units(field, {}, reading);
    return by_shape(field, reading);
  }
  const Names system = name_dimensions(field, reading);
  convert_units(field, labels, reading);
  const Names names = names_of(dimensions);
  Shape order;
  for (const std::string &name : system)
    order.push_back(std::find(names.begin(), names.end(), name) - names.begin());
  field = transposed(field, order);
  for (size_t axis = 0; axis < dimensions.size(); ++axis) {
    if (dimensions[axis].coordinate.empty()) {
      if (system != names_of(own) || dimensions[axis].size != own[axis].size)
        refuse_shape(field, reading);
      dimensions[axis].coordinate = own[axis].coordinate;
    }
    order_coordinates(field, axis, reading);
  }
  const Values per_density =
      reading.request.density() ? f_per_density(dimensions, reading) : Values();
  const auto same = [&](auto &a, auto &b) { return same_nodes(a, b, reading.request.order); };
  if (!std::equal(dimensions.begin(), dimensions.end(), own.begin(), own.end(), same))
    return interpolate(std::move(field), per_density, reading);
  for (size_t i = 0; i < per_density.size(); ++i) field.values[i] *= per_density[i];
  return field.values;
}
