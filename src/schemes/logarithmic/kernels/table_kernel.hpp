// Packs of triads that each have their own hats and weight.
#pragma once

#include "schemes/logarithmic/kernels/triad_math.hpp"

namespace wk {
namespace {

// On one axis the lanes' cells are consecutive. The shares of the nodes on the right go to the
// canvas's second row, so that no two stores overlap.
struct OnLine {
  static constexpr int kAxes = 1;

  WK_INLINE OnLine(const double *numbers, const std::int32_t *cells, int leg, int lane,
                   std::ptrdiff_t pitch)
      : at_(cells[leg] + lane), pitch_(pitch), hat_(load(numbers + kPack * (kHatX + leg) + lane)) {}

  WK_INLINE Vec cell(const double *field) const { return load(field + at_); }
  WK_INLINE Vec value(const double *field) const {
    return between(cell(field), cell(field + 1), hat_);
  }
  WK_INLINE void deposit(double *sums, Vec amount) const {
    const Vec right = amount * hat_;
    store(sums + at_, cell(sums) + (amount - right));
    store(sums + pitch_ + 1 + at_, cell(sums + pitch_ + 1) + right);
  }

 private:
  std::ptrdiff_t at_, pitch_;
  Vec hat_;
};

// On two axes each lane has its own cell.
struct OnPlane {
  static constexpr int kAxes = 2;

  WK_INLINE OnPlane(const double *numbers, const std::int32_t *cells, int leg, int lane,
                    std::ptrdiff_t pitch)
      : at_(cells + kPack * leg + lane),
        pitch_(pitch),
        hat_x_(load(numbers + kPack * (kHatX + leg) + lane)),
        hat_y_(load(numbers + kPack * (kHatY + leg) + lane)) {}

  WK_INLINE Vec cell(const double *field) const {
    Vec values{};
#pragma GCC unroll 8
    for (int i = 0; i < kLanes; ++i) values[i] = field[at_[i]];
    return values;
  }
  WK_INLINE Vec value(const double *field) const {
    return between(along_x(field), along_x(field + pitch_), hat_y_);
  }
  WK_INLINE void deposit(double *sums, Vec amount) const {
    const Vec upper = amount * hat_y_;
    deposit_along_x(sums, amount - upper);
    deposit_along_x(sums + pitch_, upper);
  }

 private:
  WK_INLINE Vec along_x(const double *field) const {
    return between(cell(field), cell(field + 1), hat_x_);
  }
  WK_INLINE void deposit_along_x(double *sums, Vec amount) const {
    const Vec right = amount * hat_x_;
    const Vec left = amount - right;
#pragma GCC unroll 8
    for (int i = 0; i < kLanes; ++i) {
      sums[at_[i]] += left[i];
      sums[at_[i] + 1] += right[i];
    }
  }

  const std::int32_t *at_;
  std::ptrdiff_t pitch_;
  Vec hat_x_, hat_y_;
};

template <class Leg, bool kQuantum, bool kTangent>
void sum_table(const TableView &table, const SweepView &sweep) {
  using Triads = Physics<kQuantum, kTangent>;
  const SweepView view = sweep;  // stores cannot alias a copy
  for (std::ptrdiff_t pack = 0; pack < table.packs; ++pack) {
    const double *numbers = table.numbers + pack * pack_numbers(Leg::kAxes);
    const std::int32_t *cells = table.cells + pack * pack_cells(Leg::kAxes);
    for (int row = 0; row < pack_numbers(Leg::kAxes); row += kPack) fetch_ahead(numbers + row);
    for (int lane = 0; lane < kPack; lane += kLanes) {
      const Vec r3 = load(numbers + kPack * kR3 + lane);
      const Vec shares[3] = {splat(1), 1 - r3, r3};
      const Vec omega = kQuantum ? load(table.omega + pack * kPack + lane) : Vec{};
      const Leg places[3] = {{numbers, cells, 0, lane, view.pitch},
                             {numbers, cells, 1, lane, view.pitch},
                             {numbers, cells, 2, lane, view.pitch}};
      LegValue legs[3];
#pragma GCC unroll 3
      for (int l = 0; l < 3; ++l) {
        const auto value = [&](const double *field)
                               WK_INLINE_LAMBDA { return places[l].value(field); };
        const auto cell = [&](const double *field)
                              WK_INLINE_LAMBDA { return places[l].cell(field); };
        legs[l] = Triads::leg(Triads::sample(view, value), omega * shares[l], view, cell);
      }
      const Vec moved =
          load(numbers + kPack * kWeight + lane) * Triads::moved(legs, shares[1], r3, omega);
#pragma GCC unroll 3
      for (int l = 0; l < 3; ++l)
        places[l].deposit(view.sums[l], l == 0 ? moved : -moved * shares[l]);
    }
  }
}

}  // namespace
}  // namespace wk
