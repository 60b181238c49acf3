#include "model/invariance.hpp"

#include <algorithm>

#include "support/error.hpp"

namespace wk {
namespace {

using Map = std::function<Vector(Vector)>;

Map mirror(int axis) {
  return [axis](Vector k) {
    k[axis] = -k[axis];
    return k;
  };
}

// From the x axis towards another.
Map turn(int axis, double angle) {
  return [axis, c = std::cos(angle), s = std::sin(angle)](Vector k) {
    const double x = k[0];
    k[0] = c * x - s * k[axis];
    k[axis] = s * x + c * k[axis];
    return k;
  };
}

std::vector<Map> symmetries(const GridDemand &demand) {
  if (demand.invariance == Invariance::kMirrors) return {mirror(0), mirror(1)};
  std::vector<Map> maps{mirror(1), turn(1, 1), turn(1, 2.5)};
  if (demand.dim == 3) maps.push_back(mirror(2));
  if (demand.dim == 3 && demand.invariance == Invariance::kIsotropic) maps.push_back(turn(2, 1));
  return maps;
}

std::string lack(const GridDemand &demand) {
  const char *needed =
      demand.invariance == Invariance::kMirrors
          ? "mirror symmetry in kx and ky; make it even in both"
      : demand.invariance == Invariance::kAxial
          ? "symmetry about the kz axis and mirror symmetry; make it depend on kh and |kz|"
          : "a medium that does not depend on direction; set grid = quadrant or axisymmetric";
  return concat(", but grid = ", demand.grid, " needs ", needed);
}

// Spread over the grid's range, in no special direction.
std::vector<Vector> samples(const GridDemand &demand) {
  constexpr int kCount = 256;
  std::vector<Vector> points;
  for (int i = 0; i < kCount; ++i) {
    const double k = demand.k_min * std::pow(demand.k_max / demand.k_min, (i + 0.5) / kCount);
    points.push_back(
        turn(1, 2.4 * (i + 1))(turn(2, demand.dim == 3 ? 0.7 * (i + 1) : 0)({k, 0, 0})));
  }
  return points;
}

void check_dispersion(const GridDemand &demand, const Medium &medium) {
  for (const Map &map : symmetries(demand)) {
    for (const Vector &k : samples(demand)) {
      const double own = medium.omega(k);
      const double image = medium.omega(map(k));
      if (std::abs(own - image) <= 1e-9 * own) continue;
      fail(WK_ERR_MODEL, "the dispersion gives omega", describe(k, demand.dim), " = ", own,
           " and omega", describe(map(k), demand.dim), " = ", image, lack(demand));
    }
  }
}

// With leg 1 along x. The shorter of the others is placed first, which keeps its length.
Legs3 triangle(double a, double b, double c) {
  const double shorter = std::min(b, c);
  const double longer = std::max(b, c);
  const double x = a == 0 ? shorter
                          : std::clamp(((a - longer) * (a + longer) + shorter * shorter) / (2 * a),
                                       -shorter, shorter);
  const double y = std::sqrt((shorter - x) * (shorter + x));
  return {{{a, 0, 0}, {a - x, -y, 0}, {x, y, 0}}};
}

}  // namespace

void check_kernel(const GridDemand &demand, const Medium &medium,
                  const std::vector<Legs3> &triads) {
  const auto &kernel = medium.kernel.of_vectors;
  if (medium.invariance != Invariance::kUnknown || !kernel) return;
  const std::vector<Map> maps = symmetries(demand);
  const auto text = [&](const Legs3 &k) {
    return concat("K(", describe(k[0], demand.dim), ", ", describe(k[1], demand.dim), ", ",
                  describe(k[2], demand.dim), ") = ", kernel(k));
  };
  const size_t stride = 1 + triads.size() / 256;
  double scale = 0;  // near a zero of K, no relative tolerance covers round-off
  for (size_t i = 0; i < triads.size(); i += stride) scale = std::max(scale, kernel(triads[i]));
  for (size_t i = 0; i < triads.size(); i += stride) {
    const Legs3 &k = triads[i];
    const double own = kernel(k);
    const auto compare = [&](const Legs3 &image, const auto &cause) {
      if (std::abs(kernel(image) - own) <= 1e-6 * own + 1e-12 * scale) return;
      fail(WK_ERR_MODEL, "the kernel gives ", text(k), " and ", text(image), cause());
    };
    compare({k[0], k[2], k[1]},
            [] { return "; it must be symmetric in legs 2 and 3, so return the mean of the two"; });
    for (const Map &map : maps)
      compare({map(k[0]), map(k[1]), map(k[2])}, [&] { return lack(demand); });
  }
}

Medium fitted_to(const GridDemand &demand, const Medium &medium) {
  if (medium.invariance == Invariance::kIsotropic || medium.invariance == demand.invariance)
    return medium;
  if (medium.invariance != Invariance::kUnknown) {
    fail(WK_ERR_CONFLICT, "medium = ", medium.name,
         " depends on direction in a way that grid = ", demand.grid, " cannot hold; set grid = ",
         medium.invariance == Invariance::kAxial ? "axisymmetric" : "quadrant");
  }
  if (medium.dispersion.of_vector) check_dispersion(demand, medium);
  if (demand.invariance != Invariance::kIsotropic) return medium;

  const std::vector<Vector> points = samples(demand);
  for (size_t first = 0; first < points.size(); first += 16) {
    std::vector<Legs3> triads;
    for (size_t i = first; i + 1 < first + 16; ++i) {
      const Vector &a = points[i];
      const Vector &b = points[i + 1];
      triads.push_back({{{a[0] + b[0], a[1] + b[1], a[2] + b[2]}, a, b}});
    }
    check_kernel(demand, medium, triads);
  }
  Medium result = medium;
  result.invariance = Invariance::kIsotropic;
  if (const auto &omega = medium.dispersion.of_vector) {
    result.dispersion = numerical_dispersion([omega](double k) { return omega({k, 0, 0}); });
  }
  if (const auto &kernel = medium.kernel.of_vectors) {
    result.kernel.of_vectors = nullptr;
    result.kernel.of_legs = [kernel](const Leg &one, const Leg &two, const Leg &three) {
      return kernel(triangle(one.k, two.k, three.k));
    };
  }
  return result;
}

}  // namespace wk
