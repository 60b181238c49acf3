// The four grids that are logarithmic in k.
#pragma once

#include <memory>

#include "model/invariance.hpp"
#include "model/nodes.hpp"
#include "support/parameters.hpp"

namespace wk {

// A cell, and the fraction of it that lies below some point. That is the hat of its upper node.
struct Place {
  Index cell;
  double hat;
};

class LogAxis {
 public:
  // `ending` is that of the options' names. Fails if they give no range.
  LogAxis(const Parameters &options, const std::string &ending);

  Index size() const { return static_cast<Index>(k_.size()); }
  Index cells() const { return size() - 1; }
  double step() const { return step_; }  // δ
  const std::vector<double> &k() const { return k_; }
  double centre(Index cell) const { return std::sqrt(k_[cell]) * std::sqrt(k_[cell + 1]); }
  // In ln k. The end nodes have half.
  double width(Index node) const { return node == 0 || node == cells() ? step_ / 2 : step_; }
  bool holds(double k) const { return k >= k_.front() && k <= k_.back(); }

  // Makes the hats linear in k^power, or for 0 in ln k.
  void set_hats(double power);
  // For a k that the axis holds, give or take round-off.
  Place locate(double k) const;

 private:
  std::vector<double> k_;
  double step_;
  double power_ = 0, hat_scale_ = 0;
};

class LogGrid {
 public:
  enum Kind { kRadial, kPolar, kQuadrant, kAxisymmetric };

  explicit LogGrid(const Parameters &options);

  bool two_log_axes() const { return axes.size() == 2; }
  Index columns() const { return axes[0].size(); }
  Index rows() const { return two_log_axes() ? axes[1].size() : angles; }
  Index size() const { return columns() * rows(); }

  // The wave vector with these components along the two log axes.
  Vector vector(double first, double second) const {
    return kind == kAxisymmetric ? Vector{first, 0, second} : Vector{first, second, 0};
  }
  Vector wave_vector(Index node) const;
  double volume(Index node) const;

  GridDemand demand() const;

  // Fails unless ω is above 0 at every node.
  std::unique_ptr<Nodes> make_nodes(const Medium &medium) const;

  std::string name;
  Kind kind;
  int dim;
  std::vector<LogAxis> axes;
  Index angles;  // 1 unless the grid is polar
  int order;     // of the interpolation, which is the width of its stencil
};

}  // namespace wk
