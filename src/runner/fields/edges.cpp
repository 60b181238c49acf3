#include "fields/edges.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>

#include "fields/fields.hpp"
#include "fields/forcing.hpp"

namespace {

// A grid mistakes a wave as long as one cell for a constant. On samples four times finer, the mean
// eighth difference passes sin⁸(π/4) = 1/16 of that wave, and next to nothing of smooth data.
constexpr size_t kFiner = 4;
constexpr int kDifferences = 8;
constexpr double kGain = 16;
constexpr int kTimes = 256;  // at which forcing that changes is sampled

// The size of that difference of g along an axis, at its middle node.
Values roughness(Values g, const Mesh &mesh, size_t axis) {
  const size_t stride = mesh.stride(axis);
  const size_t count = mesh.dimensions[axis].size;
  const bool circle = mesh.dimensions[axis].name == "theta";
  for (size_t reach = 1; reach <= kDifferences / 2; ++reach) {
    const Values before = g;
    for (size_t i = 0; i < g.size(); ++i) {
      const size_t at = i / stride % count;
      const auto along = [&](size_t to) { return before[i - at * stride + to % count * stride]; };
      const bool inside = circle || (at >= reach && at + reach < count);
      g[i] = inside ? (2 * before[i] - along(at + count - 1) - along(at + 1)) / 4 : 0;
    }
  }
  return g;
}

// The largest share in the action, the energy and ∫ω²f. A rate that moves less than `content`
// counts for less.
double rough_share(const Values &g, const Values &weight, const Values &content, const Mesh &mesh,
                   size_t axis) {
  const Values rough = roughness(g, mesh, axis);
  double share = 0;
  for (const int power : {0, 1, 2}) {
    double part = 0;
    double whole = 0;
    double held = 0;
    for (size_t i = 0; i < g.size(); ++i) {
      const double measure = mesh.volume[i] * std::pow(mesh.omega[i], power);
      part += measure * std::abs(rough[i] * weight[i]);
      whole += measure * std::abs(g[i] * weight[i]);
      held += measure * std::abs(content[i]);
    }
    if (part > 0) share = std::max(share, kGain * part / std::max(whole, held));
  }
  return share;
}

// Over the run's time.
Values mean_of(const Term &term, const Case &setup) {
  if (!term.timed()) return term.fixed;
  Values mean(term.fixed.size());
  for (const double time : spread_times(setup.schedule().end(), kTimes)) {
    const Values values = term.at(time);
    for (size_t i = 0; i < mean.size(); ++i) mean[i] += std::abs(values[i]) / kTimes;
  }
  return mean;
}

// A file's notes were printed for the run itself.
struct Silence {
  Silence() { std::cout.setstate(std::ios::failbit); }
  ~Silence() { std::cout.clear(); }
  Silence(const Silence &) = delete;
  Silence &operator=(const Silence &) = delete;
};

}  // namespace

Edges find_edges(const Case &setup, const Mesh &mesh, const Values &f, bool quantum) {
  const Silence silence;
  std::map<std::string, double> shares;
  for (size_t axis = 0; axis < mesh.dimensions.size(); ++axis) {
    const Mesh fine = mesh.refined(axis, kFiner);
    const Values ones(fine.size(), 1.0);
    const Values last = mesh.nearest(f, fine, axis);
    Values turnover = last;
    for (double &value : turnover) value /= setup.schedule().end();
    if (!setup.schedule().steady() || !setup.forced()) {
      shares["initial f"] +=
          rough_share(initial_values(setup, fine, quantum), ones, Values(fine.size()), fine, axis);
    }
    Forcing forcing(setup, fine);
    forcing.load();
    shares["source"] += rough_share(mean_of(forcing.source, setup), ones, turnover, fine, axis);
    shares["damping"] += rough_share(mean_of(forcing.damping, setup), last, turnover, fine, axis);
  }
  Edges edges;
  for (const auto &[field, share] : shares) {
    if (edges.field.empty() || share > shares[edges.field]) edges.field = field;
    edges.share += share;
  }
  return edges;
}

bool medium_has_edges(const Case &setup) {
  for (const std::string part : kMediumParts) {
    const std::string text = setup.choice(part + "_formula");
    for (const char *mark : {"<", ">", "=", "?", "floor", "ceil", "sign", "min", "max"}) {
      if (text.find(mark) != std::string::npos) return true;
    }
    // abs() of a product of components bends only on an axis, which no log grid holds.
    for (size_t at = 0; (at = text.find("abs", at)) != std::string::npos; ++at) {
      if (text.find_first_of("+-", at) < text.find(')', at)) return true;
    }
  }
  return false;
}
