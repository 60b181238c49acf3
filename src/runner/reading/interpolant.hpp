// A field with coordinates, as a function of the wave vector.
#pragma once

#include "reading/raw_field.hpp"

class Interpolant {
 public:
  // The dimensions are named as a Mesh's, and their coordinates rise. Beyond them the field is 0,
  // or with `extend` that of the edge.
  Interpolant(RawField field, bool extend);

  // Empty where the field is 0 for lack of data.
  std::optional<double> operator()(const Vector &k) const;
  bool covers(const Vector &k) const;

  const Values &values() const { return values_; }
  Vector wave_vector(size_t node) const;
  double volume(size_t node, int dim) const;

 private:
  struct Axis {
    double of(const Vector &k) const;
    double width(size_t i) const;

    std::string name;
    Values x;  // the coordinate, or its logarithm
    bool logarithmic, mirrored;
    size_t stride;
  };
  // Up to four nodes around a point, which lies between those at `below` and `below` + 1.
  struct Stencil {
    size_t count, below;
    std::array<size_t, 4> offset;
    std::array<double, 4> weight;
  };

  static bool inside(const Axis &axis, double x);
  static Stencil stencil(const Axis &axis, double x);
  double combine(const std::array<Stencil, 3> &stencils, size_t axis, size_t offset) const;

  std::vector<Axis> axes_;
  Values values_;
  bool extend_;
};
