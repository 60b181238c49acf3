// The loop over vectors of triads whose legs each have a place: the packs of a table, and patches
// that have no rows to share.
#pragma once

#include "schemes/logarithmic/kernels/jacobian_kernel.hpp"

namespace wk {
namespace {

template <class P, class Triads>
WK_INLINE void give(const Triads &group, const LegValue *legs, const SweepView &view) {
  if constexpr (P::kJacobian) add_entries<P>(group, legs, view);
  if constexpr (!P::kJacobian || P::kCells) {
    const auto amounts = P::amounts(legs, group.r3, group.weight, group.omega, view);
    const auto bracket = P::bracket(legs, group.r3, group.omega, view);
#pragma GCC unroll 3
    for (int l = 0; l < 3; ++l) group.legs[l].deposit(view, l, bracket.share(l) * amounts[l]);
  }
}

// With the blend, a triad is a longer chain of operations than the processor can overlap with the
// next. So a batch of them goes in short stages. If only two legs are found, the third lies at the
// centre of its cell, where its value is known.
template <class P, int kFound, class Source>
WK_INLINE void sum_blended(std::ptrdiff_t count, const SweepView &view, const Source &group) {
  constexpr int kBatch = 16;
  for (std::ptrdiff_t first = 0; first < count; first += kBatch) {
    const auto size = count - first < kBatch ? count - first : kBatch;
    Vec f_bose[kBatch][kFound];
    for (int i = 0; i < size; ++i) {
      const auto triads = group(first + i);
#pragma GCC unroll 3
      for (int l = 0; l < kFound; ++l) {
        f_bose[i][l] = P::exponent(triads.legs[l].value(view.value.beta), triads.omega_of(l));
      }
    }
    for (int i = 0; i < size; ++i) {
#pragma GCC unroll 3
      for (int l = 0; l < kFound; ++l) {
        // A steep tail is not blended in any cell.
        if (P::kCells && all_zero(group(first + i).legs[l].cell(view.value.blend))) continue;
        f_bose[i][l] = P::occupation(f_bose[i][l]);
      }
    }
    for (int i = 0; i < size; ++i) {
      const auto triads = group(first + i);
      LegValue legs[3];
#pragma GCC unroll 3
      for (int l = 0; l < kFound; ++l)
        legs[l] = P::leg(triads.legs[l], triads.omega_of(l), view, &f_bose[i][l]);
      if constexpr (kFound == 2) {
        legs[2].e = triads.legs[2].cell(view.value.centre);
        legs[2].de = P::kTangent ? triads.legs[2].cell(view.change.centre) : Vec{};
      }
      give<P>(triads, legs, view);
    }
  }
}

// group(i) gives each of `count` vectors.
template <class P, class Source>
WK_INLINE void sum_groups(std::ptrdiff_t count, const SweepView &view, const Source &group) {
  if constexpr (P::kBlended) {
    if constexpr (P::kAxes == 1 && !P::kJacobian) {
      if (view.value.centre != nullptr) return sum_blended<P, 2>(count, view, group);
    }
    sum_blended<P, 3>(count, view, group);
  } else {
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      const auto triads = group(i);
      LegValue legs[3];
#pragma GCC unroll 3
      for (int l = 0; l < 3; ++l) legs[l] = P::leg(triads.legs[l], Vec{}, view);
      give<P>(triads, legs, view);
    }
  }
}

// For a single f a vector is a pack, or a part of one.
template <class P>
WK_INLINE void sum_packs(const TableView &table, const SweepView &view) {
  constexpr int kParts = kPack / kLanes;
  sum_groups<P>(table.packs * kParts, view, [&](std::size_t i) WK_INLINE_LAMBDA {
    const auto lane = static_cast<int>(i % kParts * kLanes);
    const double *numbers = table.numbers + i / kParts * pack_numbers(P::kAxes) + lane;
    const std::int32_t *cells = table.cells + i / kParts * pack_cells(P::kAxes);
    const auto row = [&](int number) WK_INLINE_LAMBDA {
      fetch_ahead(numbers + kPack * number);
      return load(numbers + kPack * number);
    };
    const auto leg = [&](int l) WK_INLINE_LAMBDA {
      if constexpr (P::kAxes == 1) {
        return Window<P>{cells[l] + lane, view.pitch, Hats<P::kWidth>(row(kHatX + l)), {}};
      } else {
        return Scattered<P::kWidth>(cells + kPack * l + lane, view.pitch, row(kHatX + l),
                                    row(kHatY + l));
      }
    };
    return Group<decltype(leg(0))>{
        {leg(0), leg(1), leg(2)}, row(kR3), row(kWeight), load(table.omega + i * kLanes)};
  });
}

// For cells a vector is one triad of a pack. The stencils of a pack are still found side by side.
template <class P>
WK_INLINE void sum_slots(const TableView &table, const SweepView &view) {
  for (std::ptrdiff_t pack = 0; pack < table.packs; ++pack) {
    const double *numbers = table.numbers + pack * pack_numbers(P::kAxes);
    const std::int32_t *cells = table.cells + pack * pack_cells(P::kAxes);
    const double *omega = table.omega + pack * kPack;
    double hats[3 * P::kAxes][P::kWidth][kPack];
    for (int row = 0; P::kWidth > 2 && row < 3 * P::kAxes; ++row) {
      for (int lane = 0; lane < kPack; lane += kLanes) {
        const Hats<P::kWidth> found(load(numbers + kPack * (kHatX + row) + lane));
#pragma GCC unroll 6
        for (int i = 0; i < P::kWidth; ++i) store(hats[row][i] + lane, found[i]);
      }
    }
    int count = kPack;
    while (count > 0 && numbers[kPack * kWeight + count - 1] == 0) --count;
    sum_groups<P>(count, view, [&](std::ptrdiff_t slot) WK_INLINE_LAMBDA {
      const auto number = [&](int row)
                              WK_INLINE_LAMBDA { return load_splat(numbers[kPack * row + slot]); };
      const auto along = [&](int row) WK_INLINE_LAMBDA {
        if constexpr (P::kWidth == 2) {
          return Hats<2>(number(kHatX + row));
        } else {
          return PackedHats{hats[row][0] + slot};
        }
      };
      const auto leg = [&](int l) WK_INLINE_LAMBDA {
        using Place = Window<P, decltype(along(0))>;
        if constexpr (P::kAxes == 1) return Place{cells[l] + slot, view.pitch, along(l), {}};
        return Place{cells[kPack * l + slot], view.pitch, along(l), along(3 * P::kAxes - 3 + l)};
      };
      return Group<decltype(leg(0))>{
          {leg(0), leg(1), leg(2)}, number(kR3), number(kWeight), load_splat(omega[slot])};
    });
  }
}

template <class P>
void sum_table(const TableView &packs, const SweepView &sweep) {
  const SweepView view = sweep;  // stores cannot alias a copy
  const TableView table = packs;
  if constexpr (P::kCells) {
    sum_slots<P>(table, view);
  } else {
    sum_packs<P>(table, view);
  }
}

template <class P>
void sum_patches(const Patch *first, const Patch *last, const RowView &rows,
                 const SweepView &sweep) {
  const SweepView view = sweep;
  for (; first != last; ++first) {
    const Patch patch = *first;
    const Shifted<P> triads(rows.shapes[patch.shape], rows, view.pitch);
    for (int y = patch.y; y < patch.y + patch.rows; ++y) {
      sum_groups<P>((patch.width + P::kAnchors - 1) / P::kAnchors, view,
                    [&](std::ptrdiff_t i) WK_INLINE_LAMBDA {
                      const auto done = static_cast<int>(i * P::kAnchors);
                      const int x = patch.x + done;
                      return triads.at(x, y,
                                       P::anchors(triads.rows.weight_x + x, patch.width - done));
                    });
    }
  }
}

}  // namespace
}  // namespace wk
