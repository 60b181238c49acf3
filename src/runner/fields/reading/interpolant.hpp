// A field with coordinates, as a function of the wave vector.
#pragma once

#include "fields/reading/raw_field.hpp"
#include "fields/reading/stencil.hpp"

class Interpolant {
 public:
  enum Order { kCubic, kHighOrder };

  // The dimensions are named as a Mesh's, or "omega", and their coordinates rise. Beyond them the
  // field is 0, or with `extend` that of the edge.
  Interpolant(RawField field, bool extend, Order order = kCubic);

  // Empty where the field is 0 for lack of data. Only a field against ω needs that of k.
  std::optional<double> operator()(const Vector &k, double omega = 0) const;
  bool covers(const Vector &k, double omega = 0) const;

  const Values &values() const { return values_; }
  Vector wave_vector(size_t node) const;
  double volume(size_t node, int dim) const;
  double integral() const;  // over the coordinates themselves

 private:
  struct Axis {
    double of(const Vector &k, double omega) const;
    double width(size_t i) const;

    std::string name;
    Values x;  // the coordinate, or its logarithm
    bool logarithmic, mirrored;
    size_t stride;
  };

  static bool inside(const Axis &axis, double x);
  Stencil stencil(const Axis &axis, double x) const;
  double combine(const std::array<Stencil, 3> &stencils, size_t axis, size_t offset) const;

  std::vector<Axis> axes_;
  Values values_;
  bool extend_;
  Order order_;
};
