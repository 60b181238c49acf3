// The sums over the quartets of one job. What belongs to b and to a's cell stays in registers, and
// what belongs to c and d is gathered by their distance from b, so that no two stores overlap.
#pragma once

#include "schemes/logarithmic/quartets/kernels/fourth_leg.hpp"

namespace wk {
namespace {

enum class Layout { kRows, kTable, kManyF };

WK_INLINE void add_to(double *values, Vec lanes) { store(values, load(values) + lanes); }

// How a job's vectors are read. With many f it serves one of the job's nodes.
template <class Leg, Layout kLayout>
class Anchor {
 public:
  static constexpr bool kManyF = kLayout == Layout::kManyF;
  static constexpr std::ptrdiff_t kStep = kManyF ? kLanes : 1;
  // The stencil's nodes, and then b.
  static constexpr int kSlots = Leg::kOrder + 1;

  WK_INLINE Anchor(const QuartetJob &job, int lane, const QuartetView &view)
      : view_(view),
        b_(job.b + lane),
        cell_(job.cell),
        pitch_(kLayout == Layout::kTable || (kManyF && view.table) ? kLanes : 1),
        numbers_(job.numbers + (view.table ? lane : 0)) {}

  // Legs further below b are off the grid in every lane.
  WK_INLINE int end() const { return static_cast<int>(b_) + (kManyF ? 1 : kLanes); }
  WK_INLINE Vec value(const double *values, int below) const {
    return load(values + (b_ - below) * kStep);
  }
  WK_INLINE Vec factor(const double *factors, int below) const {
    return kManyF ? load_splat(factors[b_ - below]) : load(factors + (b_ - below));
  }
  WK_INLINE Vec scale() const { return factor(view_.of_b, 0) * factor(view_.of_cell, -cell_); }
  WK_INLINE Leg leg(const double *values) const {
    return Leg([&](int l) WK_INLINE_LAMBDA { return value(values, -cell_ - l); }, value(values, 0),
               value(view_.floor, -cell_), view_.c);
  }

  // Calls visit(d, numbers) for the run's quartets.
  template <class Visit>
  WK_INLINE void walk(const QuartetRun &run, const Visit &visit) const {
    const std::ptrdiff_t size = quartet_numbers(Leg::kOrder) * pitch_;
    const double *at = numbers_ + run.entry * size;
    for (int d = run.first, last = run.end < end() ? run.end : end(); d < last; ++d, at += size) {
      if (kLayout == Layout::kTable) {
        for (int i = 0; i < size; i += 8) fetch_ahead(at + i);
      }
      visit(d, [&](int number) WK_INLINE_LAMBDA {
        return kLayout == Layout::kTable ? load(at + number * kLanes)
                                         : load_splat(at[number * pitch_]);
      });
    }
  }

  WK_INLINE int below(int slot) const {
    return slot == Leg::kOrder ? 0 : Leg::kBelow - slot - cell_;
  }
  WK_INLINE void add(int below, Vec amount) const {
    add_to(view_.sums + (b_ - below) * kStep, amount);
  }
  WK_INLINE void add(int row, int column, Vec amount) const {
    add_to(view_.sums + ((b_ - row) * view_.row_step + (b_ - column) * view_.column_step), amount);
  }

  // Each calls give(slot, amount). In the cell next to b the first moment cancels.
  template <class Give>
  WK_INLINE void spread_shares(const Vec *moments, const Give &give) const {
    Vec nodes[Leg::kOrder];
    Leg::from_shares(moments, nodes);
    spread(moments[0], nodes, give);
  }
  template <class Give>
  WK_INLINE void spread_slopes(const Vec *moments, const Give &give) const {
    Vec nodes[Leg::kOrder];
    Leg::from_slopes(moments, nodes);
    spread(moments[0], nodes, give);
  }

 private:
  template <class Give>
  WK_INLINE void spread(Vec first, Vec *nodes, const Give &give) const {
    if (cell_ > 0) {
      nodes[Leg::kBelow] += first;
      give(Leg::kOrder, -first);
    }
    for (int slot = 0; slot < Leg::kOrder; ++slot) give(slot, nodes[slot]);
  }

  const QuartetView view_;
  std::ptrdiff_t b_;
  int cell_;
  std::ptrdiff_t pitch_;
  const double *numbers_;
};

// The bracket of g for one b and c, times a scale.
class Bracket {
 public:
  // By the rise, and by the other legs' f at a fixed rise.
  struct Slopes {
    Vec rise, b, c, d;
  };

  WK_INLINE Bracket(Vec scale, Vec f_b, Vec f_c, double c)
      : scale_(scale),
        f_c_(f_c),
        scaled_b_(scale * f_b),
        twice_b_(f_b + (f_b + c)),
        square_(scaled_b_ * (f_b + c)),
        product_(scaled_b_ * f_c),
        minus_sum_(-scale * (f_b + c + f_c)) {}

  WK_INLINE Vec value(Vec rise, Vec f_d) const {
    return mul_add(rise, mul_add(f_d, minus_sum_, product_), square_ * (f_c_ - f_d));
  }
  WK_INLINE Slopes slopes(Vec w, Vec rise, Vec f_d) const {
    return {w * mul_add(f_d, minus_sum_, product_), (twice_b_ + rise) * (w * scale_ * (f_c_ - f_d)),
            w * mul_add(rise, mul_add(-scale_, f_d, scaled_b_), square_),
            w * mul_add(rise, minus_sum_, -square_)};
  }

 private:
  Vec scale_, f_c_, scaled_b_, twice_b_, square_, product_, minus_sum_;
};

template <int kCount, class Function>
WK_INLINE void add_moments(Vec *moments, Vec amount, const Function &function) {
  moments[0] += amount;
  for (int i = 1; i < kCount; ++i) moments[i] = mul_add(amount, function(i), moments[i]);
}

template <class Leg>
WK_INLINE void add_shares(Vec *moments, Vec amount, const typename Leg::Point &a) {
  add_moments<Leg::kShares>(moments, amount, [&](int i) WK_INLINE_LAMBDA { return a.share[i]; });
}

template <class Leg>
WK_INLINE void add_slopes(Vec *moments, Vec amount, const typename Leg::Point &a) {
  add_moments<Leg::kSlopes>(moments, amount, [&](int j) WK_INLINE_LAMBDA { return a.slope(j); });
}

// The gain, its tangent or the loss rates.
template <class Leg, Layout kLayout, QuartetSum kSum>
WK_INLINE void sum_vector(const QuartetJob job, int lane, const QuartetView view) {
  const Anchor<Leg, kLayout> at(job, lane, view);
  const double *changes = kSum == kQuartetTangent ? view.change : view.f;
  const Leg leg = at.leg(view.f);
  const Leg change = at.leg(changes);
  const Vec scale = at.scale();
  const Vec f_b = at.value(view.f, 0);
  Vec *const below = reinterpret_cast<Vec *>(view.scratch);
  Vec moments[Leg::kShares]{};
  for (const QuartetRun *run = job.first; run != job.last && run->c < at.end(); ++run) {
    const Bracket bracket(scale, f_b, at.value(view.f, run->c), view.c);
    const Vec before = moments[0];
    Vec to_b{};
    Vec to_c{};
    moments[0] = Vec{};
    at.walk(*run, [&](int d, const auto &number) WK_INLINE_LAMBDA {
      const Vec w = number(kQuartetWeight) * at.factor(view.of_d, d);
      const auto a = leg.at(number);
      const Vec f_d = at.value(view.f, d);
      const Bracket::Slopes by = bracket.slopes(w, a.rise, f_d);
      Vec g;
      if constexpr (kSum == kQuartetGain) {
        g = w * bracket.value(a.rise, f_d);
      } else if constexpr (kSum == kQuartetTangent) {
        g = mul_add(by.rise, change.change_at(a), by.b * at.value(changes, 0)) +
            mul_add(by.c, at.value(changes, run->c), by.d * at.value(changes, d));
      } else {
        g = -by.rise;
        to_b += by.b - by.rise;
        to_c += by.c;
      }
      below[d] += kSum == kQuartetLossRates ? -by.d : g;
      Leg::add_to_shares(moments, g, a);
    });
    below[run->c] += kSum == kQuartetLossRates ? to_c : -moments[0];
    if (kSum == kQuartetLossRates) below[0] += to_b + moments[0];
    moments[0] += before;
  }
  at.spread_shares(moments,
                   [&](int slot, Vec amount) WK_INLINE_LAMBDA { at.add(at.below(slot), amount); });
}

// The lines of this many nodes d stay in the first cache.
inline constexpr int kTile = 256 / kLanes;

// The Jacobian's sums for one node c or d: its column by shares, its row by slopes, and its row's
// entry at b.
template <class Leg>
struct Line {
  // The compiler would make a slow block fill of a plain assignment.
  WK_INLINE void clear() {
    const Vec zero = load_splat(0.0);
    for (Vec &sum : column) sum = zero;
    for (Vec &sum : row) sum = zero;
    at_b = zero;
  }

  Vec column[Leg::kShares], row[Leg::kSlopes], at_b;
};

template <class Leg, Layout kLayout>
WK_INLINE void sum_matrix(const QuartetJob job, int lane, const QuartetView view) {
  static_assert(sizeof(Line<Leg>) <= kQuartetScratch * sizeof(Vec));
  using At = Anchor<Leg, kLayout>;
  const At at(job, lane, view);
  const Leg leg = at.leg(view.f);
  const Vec scale = at.scale();
  const Vec f_b = at.value(view.f, 0);
  auto *const lines = reinterpret_cast<Line<Leg> *>(view.scratch);
  Vec by_b[Leg::kShares]{};
  Vec by_a[Leg::kShares][Leg::kSlopes]{};
  const auto add_run = [&](const QuartetRun run) WK_INLINE_LAMBDA {
    const int c = run.c;
    const Bracket bracket(scale, f_b, at.value(view.f, c), view.c);
    // Calls visit(d, a, slopes). Two passes keep each one's sums in registers.
    const auto pass = [&](const auto &visit) WK_INLINE_LAMBDA {
      at.walk(run, [&](int d, const auto &number) WK_INLINE_LAMBDA {
        const auto a = leg.at(number);
        const Vec w = number(kQuartetWeight) * at.factor(view.of_d, d);
        visit(d, a, bracket.slopes(w, a.rise, at.value(view.f, d)));
      });
    };
    Vec row[Leg::kSlopes]{};
    pass([&](int d, const auto &a, const Bracket::Slopes &by) WK_INLINE_LAMBDA {
      add_slopes<Leg>(lines[d].row, by.rise, a);
      add_slopes<Leg>(row, by.rise, a);
      for (int i = Leg::kFirstProduct; i < Leg::kShares; ++i)
        add_slopes<Leg>(by_a[i], by.rise * a.share[i], a);
    });
    for (int j = 0; j < Leg::kSlopes; ++j) {
      lines[c].row[j] -= row[j];
      by_a[0][j] += row[j];
    }

    Vec column[Leg::kShares]{};
    const Vec before = by_b[0];
    by_b[0] = Vec{};
    pass([&](int d, const auto &a, const Bracket::Slopes &by) WK_INLINE_LAMBDA {
      add_shares<Leg>(by_b, by.b, a);
      add_shares<Leg>(column, by.c, a);
      add_shares<Leg>(lines[d].column, by.d, a);
      lines[d].at_b += by.b;
      at.add(d, c, by.c);
      at.add(c, d, -by.d);
    });
    for (int i = 0; i < Leg::kShares; ++i) lines[c].column[i] += column[i];
    lines[c].at_b -= by_b[0];
    by_b[0] += before;
    at.add(c, c, -2 * column[0]);  // a line's own node gains, as leg d does, but leg c loses
  };
  for (int first = 0; first < at.end(); first += kTile) {
    const int end = first + kTile;
    for (const QuartetRun *run = job.first; run != job.last && run->c < end; ++run) {
      const int from = run->first > first ? run->first : first;
      const int to = run->end < end ? run->end : end;
      if (from < to && from < at.end())
        add_run({run->c, from, to, run->entry + (from - run->first)});
    }
  }

  for (int node = 0; node < at.end(); ++node) {
    Line<Leg> &line = lines[node];
    at.spread_shares(line.column, [&](int slot, Vec amount)
                                      WK_INLINE_LAMBDA { at.add(at.below(slot), node, amount); });
    at.spread_slopes(line.row, [&](int slot, Vec amount)
                                   WK_INLINE_LAMBDA { at.add(node, at.below(slot), amount); });
    at.add(node, node, line.column[0]);
    at.add(node, 0, line.at_b);
    line.clear();
  }

  Vec by_slot[At::kSlots][Leg::kShares]{};
  for (int i = 0; i < Leg::kShares; ++i) {
    Vec moments[Leg::kSlopes];
    for (int j = 0; j < Leg::kSlopes; ++j) {
      const int beyond = i + j - Leg::kFirstProduct;
      const bool summed = i == 0 || i >= Leg::kFirstProduct;
      moments[j] = summed       ? by_a[i][j]
                   : beyond < 0 ? by_a[0][i + j]
                                : by_a[Leg::kFirstProduct][beyond];
    }
    at.spread_slopes(moments, [&](int slot, Vec amount) { by_slot[slot][i] = amount; });
    by_slot[Leg::kOrder][i] += by_b[i];
  }
  for (int column = 0; column < At::kSlots; ++column) {
    at.spread_shares(by_slot[column], [&](int slot, Vec amount) {
      at.add(at.below(slot), at.below(column), amount);
    });
  }
}

template <class Leg, Layout kLayout, QuartetSum kSum>
void sum_jobs(const QuartetJob *first, const QuartetJob *last, const QuartetView &view) {
  constexpr bool kManyF = kLayout == Layout::kManyF;
  for (const QuartetJob *stop = first; first != last; first = stop) {
    while (stop != last && stop->b == first->b) ++stop;
    for (int lane = 0; lane < (kManyF ? kLanes : 1); ++lane) {
      for (const QuartetJob *job = first; job != stop; ++job) {
        if (kManyF && view.of_b[job->b + lane] * view.of_cell[job->b + lane + job->cell] == 0)
          continue;
        if constexpr (kSum == kQuartetJacobian) {
          sum_matrix<Leg, kLayout>(*job, lane, view);
        } else {
          sum_vector<Leg, kLayout, kSum>(*job, lane, view);
        }
      }
      if (kSum == kQuartetJacobian) continue;
      const Anchor<Leg, kLayout> at(*first, lane, view);
      Vec *const below = reinterpret_cast<Vec *>(view.scratch);
      for (int start = 0; start < kLanes; ++start) {
        for (int node = start; node < at.end(); node += kLanes) {
          at.add(node, below[node]);
          below[node] = Vec{};
        }
      }
    }
  }
}

template <class Leg, QuartetSum kSum>
void sum_one_f(const QuartetJob *first, const QuartetJob *last, const QuartetView &view) {
  view.table ? sum_jobs<Leg, Layout::kTable, kSum>(first, last, view)
             : sum_jobs<Leg, Layout::kRows, kSum>(first, last, view);
}

}  // namespace
}  // namespace wk
