// One rank's share of a quadrature of the resonance manifold.
#pragma once

#include <array>

#include "schemes/logarithmic/canvas.hpp"

namespace wk {

struct Triad {
  std::array<Index, 3> cell;  // on the canvas
  std::array<double, 3> hat_x, hat_y;
  double r3, weight, omega;  // as the kernels define them; ω is leg 1's
};

// Triads in packs, for a grid with one or two log axes.
class Table {
 public:
  explicit Table(int axes = 1) : axes_(axes) {}

  static double bytes_per_triad(int axes) {
    return 8 + (8.0 * pack_numbers(axes) + 4.0 * pack_cells(axes)) / kPack;
  }

  void add(const Triad &triad);
  void shrink();

  int axes() const { return axes_; }
  Index triads() const { return triads_; }
  Index bytes() const { return bytes_of(numbers_, omega_, cells_); }
  TableView view() const {
    return {numbers_.data(), omega_.data(), cells_.data(),
            static_cast<Index>(omega_.size()) / kPack};
  }

  template <class Visit>
  void for_each(const Visit &visit) const {
    for (size_t slot = 0; slot < omega_.size(); ++slot) {
      const auto lane = static_cast<Index>(slot % kPack);
      const double *numbers = &numbers_[slot / kPack * pack_numbers(axes_) + lane];
      const std::int32_t *cells = &cells_[slot / kPack * pack_cells(axes_)];
      Triad triad{{}, {}, {}, numbers[kPack * kR3], numbers[kPack * kWeight], omega_[slot]};
      if (triad.weight == 0) continue;
      for (int l = 0; l < 3; ++l) {
        triad.cell[l] = axes_ == 1 ? cells[l] + lane : cells[kPack * l + lane];
        triad.hat_x[l] = numbers[kPack * (kHatX + l)];
        triad.hat_y[l] = axes_ == 1 ? 0 : numbers[kPack * (kHatY + l)];
      }
      visit(triad);
    }
  }

 private:
  int axes_;
  int filled_ = kPack;  // lanes of the last pack
  Index triads_ = 0;
  Field numbers_, omega_;
  Buffer<std::int32_t> cells_;
};

struct Triads {
  // A power of k at the centre of each cell along one side of the canvas.
  using Factors = std::vector<double>;

  // With factors of 1.
  explicit Triads(const Canvas &canvas);

  // Returns the number of the shape that `triad` has, given that its anchor is (x, y).
  std::int32_t add_shape(const Triad &triad, Index x, Index y);

  RowView row_view() const {
    return {shapes.data(), weight_x.data(), weight_y.data(), omega_x.data(), omega_y.data()};
  }
  // Whether leg 1 has the largest modulus along this axis of the canvas in every triad. On a
  // Cartesian axis it is then the sum of the others.
  bool first_leads(int axis) const;
  // The same triads as the patches, with the tiles of each shape joined where they fill a
  // rectangle.
  std::vector<Patch> whole_patches() const;
  Index count() const;
  Index bytes() const;

  // The work comes in items: the patches, and then the tables.
  Index items() const { return static_cast<Index>(patches.size() + tables.size()); }

  template <class Visit>
  void for_each(Index first, Index last, const Visit &visit) const {
    const auto in_rows = static_cast<Index>(patches.size());
    for (Index item = first; item < std::min(last, in_rows); ++item)
      visit_patch(patches[item], visit);
    for (Index item = std::max(first, in_rows); item < last; ++item)
      tables[item - in_rows].for_each(visit);
  }

  Index pitch;
  std::vector<RowShape> shapes;
  std::vector<Patch> patches;
  Factors weight_x, weight_y, omega_x, omega_y;
  std::vector<Table> tables;
  std::string doubts;  // about the quadrature itself

 private:
  template <class Visit>
  void visit_patch(const Patch &patch, const Visit &visit) const {
    const RowShape &shape = shapes[patch.shape];
    Triad triad{{}, {}, {}, shape.r3, 0, 0};
    std::copy_n(shape.hat_x, 3, triad.hat_x.begin());
    std::copy_n(shape.hat_y, 3, triad.hat_y.begin());
    for (Index y = patch.y; y < patch.y + patch.rows; ++y) {
      for (Index x = patch.x; x < patch.x + patch.width; ++x) {
        for (int l = 0; l < 3; ++l) triad.cell[l] = y * pitch + x + shape.offset[l];
        triad.weight = shape.weight * weight_x[x] * weight_y[y];
        triad.omega = shape.omega * omega_x[x] * omega_y[y];
        visit(triad);
      }
    }
  }
};

// Sets each cell's factor to its k, over that of the middle cell, to this power.
void set_powers(Triads::Factors &factors, const LogAxis &axis, double power);

}  // namespace wk
