// In a medium without a scale all nodes b share one list for each cell of a. It is taken where
// that cell is the last one, so that it has every shape that fits on the grid.
#include "schemes/logarithmic/quartets/quartets.hpp"

#include <numeric>

#include "schemes/logarithmic/limiter.hpp"
#include "support/error.hpp"

namespace wk {
namespace {

// Beyond this many nodes even counting the quartets takes seconds. A bound comes first, in which
// the lanes that a table leaves empty add this factor.
constexpr Index kLargestCounted = 1024;
constexpr double kMostWaste = 1.3;

// The first of first, ..., end at which a condition holds that then goes on holding.
template <class Condition>
Index first_with(Index first, Index end, const Condition &holds) {
  if (first >= end || holds(first)) return first;
  if (!holds(end - 1)) return end;
  while (first < end) {
    const Index middle = (first + end) / 2;
    holds(middle) ? end = middle : first = middle + 1;
  }
  return first;
}

}  // namespace

Quartets::Quartets(const LogProblem &problem, const Nodes &at, const QuartetKernels &of,
                   double other_bytes)
    : kernels(of),
      nodes(at),
      omega(at.omega),
      floor(Limiter::floor_of(problem.grid)),
      order(problem.grid.order),
      c_(problem.medium.c),
      of_d_(size(), 1),
      of_b_(size(), 1),
      of_cell_(size(), 1) {
  const auto n = static_cast<double>(size());
  const double entry_bytes = 8 * quartet_numbers(order) / static_cast<double>(problem.ranks.size());
  if (size() > kLargestCounted) problem.require_memory(other_bytes + entry_bytes * n * n / 2);
  const LogAxis &axis = problem.grid.axes[0];
  const QuartetRule rule(axis, problem.medium, omega, order);
  ghosts = rule.ghosts();
  const std::optional<double> power = rule.weight_power();
  table_ = !power;
  if (table_ && size() > kLargestCounted)
    problem.require_memory(other_bytes + kMostWaste * entry_bytes * n * n * n / 6);
  for (Index i = 0; i < axis.cells(); ++i) {
    of_d_.data()[i] = axis.width(i) / axis.step();
    of_b_.data()[i] = power ? std::pow(axis.k()[i] / axis.k().back(), *power) : 1;
    of_cell_.data()[i] = 1;
  }

  plan_lists(rule);
  double bytes = 0;
  for (List &list : lists_) {
    for_runs(rule, problem.ranks, list, [&](const QuartetRun &run) {
      list.entries += run.end - run.first;
      bytes += 2 * sizeof run;  // their vector grows by doubling
    });
    bytes += static_cast<double>(8 * quartet_numbers(order) * list.width * list.entries);
  }
  problem.require_memory(other_bytes + bytes);
  rule.check_symmetry();

  std::vector<Index> counts(lists_.size());
  problem.setup_team().share(static_cast<Index>(lists_.size()), [&](Index i) {
    List &list = lists_[i];
    for_runs(rule, problem.ranks, list, [&](const QuartetRun &run) { list.runs.push_back(run); });
    counts[i] = fill(rule, list);
  });
  count_ = std::accumulate(counts.begin(), counts.end(), Index{0});
  make_jobs();
}

// The vectors end at the last cell, so that their spare lanes fall where b has few quartets.
void Quartets::plan_lists(const QuartetRule &rule) {
  const Index last = size() - 2;
  const auto reaches = [&](Index b, Index cell) {
    return b >= 0 && b + cell <= last && !rule.below(b + cell, b, b, 0);
  };
  if (!table_) {
    for (Index cell = 0; reaches(last - cell, cell); ++cell)
      lists_.push_back({last - cell, 1, cell});
    return;
  }
  const Index lanes = kernels.lanes;
  for (Index b = last + 1 - lanes; b > -lanes; b -= lanes) {
    Index cells = 0;
    for (Index lane = 0; lane < lanes; ++lane) {
      while (reaches(b + lane, cells)) lists_.push_back({b, lanes, cells++});
    }
  }
}

template <class Visit>
void Quartets::for_runs(const QuartetRule &rule, const Ranks &ranks, const List &list,
                        const Visit &visit) const {
  const Index end_b = std::min(list.b + list.width, size() - 1 - list.cell);
  Index entry = 0;
  for (Index to_c = 0; to_c < end_b; ++to_c) {
    if (!ranks.owns(to_c)) continue;
    Index first = end_b;
    Index end = 0;
    for (Index b = std::max(list.b, to_c); b < end_b; ++b) {
      const auto passes = [&](Index node) {
        return first_with(to_c, b + 1,
                          [&](Index to_d) { return !rule.below(node, b, b - to_c, b - to_d); });
      };
      const Index from = passes(b + list.cell);
      const Index to = passes(b + list.cell + 1);
      if (from == to) continue;
      first = std::min(first, from);
      end = std::max(end, to);
    }
    if (first >= end) continue;
    visit(QuartetRun{narrow(to_c), narrow(first), narrow(end), narrow(entry)});
    entry += end - first;
  }
}

// Returns how many quartets move any action. Those at a run's end that have no weight are dropped.
Index Quartets::fill(const QuartetRule &rule, List &list) const {
  const int numbers = quartet_numbers(order);
  list.numbers.assign(list.entries * numbers * list.width, 0.0);
  Index count = 0;
  for (QuartetRun &run : list.runs) {
    double *at = &list.numbers[Index{run.entry} * numbers * list.width];
    std::int32_t end = run.first;
    for (std::int32_t to_d = run.first; to_d < run.end; ++to_d, at += numbers * list.width) {
      for (Index lane = 0; lane < list.width; ++lane) {
        const Index b = list.b + lane;
        const Index cell = b + list.cell;
        const Index c = b - run.c;
        const Index d = b - to_d;
        if (d < 0 || cell > size() - 2 || rule.below(cell, b, c, d) ||
            !rule.below(cell + 1, b, c, d))
          continue;
        std::array<double, 3> own = rule.numbers(cell, b, c, d);
        if (own[kQuartetWeight] == 0) continue;
        own[kQuartetWeight] /= of_b_.data()[b];
        for (int i = 0; i < numbers; ++i) at[i * list.width + lane] = own[i];
        end = to_d + 1;
        if (c > d) count += table_ ? 1 : d + 1;
      }
    }
    run.end = end;
  }
  list.runs.erase(std::remove_if(list.runs.begin(), list.runs.end(),
                                 [](const QuartetRun &run) { return run.first == run.end; }),
                  list.runs.end());
  return count;
}

void Quartets::make_jobs() {
  const auto add = [&](const List &list, Index b) {
    const QuartetRun *first = list.runs.data();
    const QuartetRun *last = first + list.runs.size();
    while (last != first && last[-1].first >= b + kernels.lanes) --last;
    if (last != first && b + list.cell < size() - 1)
      jobs_.push_back({first, last, list.numbers.data(), narrow(b), narrow(list.cell)});
  };
  if (table_) {
    for (const List &list : lists_) add(list, list.b);
    return;
  }
  for (Index b = size() - 1 - kernels.lanes; b > -kernels.lanes; b -= kernels.lanes) {
    for (const List &list : lists_) add(list, b);
  }
}

Index Quartets::bytes() const {
  Index total = 3 * of_b_.bytes() + bytes_of(lists_, jobs_);
  for (const List &list : lists_) total += bytes_of(list.runs, list.numbers);
  return total;
}

QuartetView Quartets::view() const {
  QuartetView view{};
  view.of_d = of_d_.data();
  view.of_b = of_b_.data();
  view.of_cell = of_cell_.data();
  view.c = c_;
  view.table = table_;
  return view;
}

// Starting a run costs about as much as two of its vectors.
Index Quartets::vectors(const QuartetJob &job, const QuartetRun &run) const {
  return 2 + std::max(0, std::min(run.end, job.b + kernels.lanes) - run.first);
}

double Quartets::vectors() const {
  Index total = 0;
  for (const QuartetJob &job : jobs_) {
    for (const QuartetRun *run = job.first; run != job.last; ++run) total += vectors(job, *run);
  }
  return static_cast<double>(total);
}

std::vector<std::vector<QuartetJob>> Quartets::split(int parts) const {
  if (parts == 1) return {jobs_};
  std::vector<std::vector<QuartetJob>> result(parts);
  const double per_part = (vectors() + 1) / parts;
  double done = 0;
  for (const QuartetJob &job : jobs_) {
    for (const QuartetRun *run = job.first; run != job.last; ++run) {
      std::vector<QuartetJob> &own = result[static_cast<size_t>(done / per_part)];
      if (own.empty() || run == job.first) own.push_back({run, run, job.numbers, job.b, job.cell});
      ++own.back().last;
      done += static_cast<double>(vectors(job, *run));
    }
  }
  return result;
}

}  // namespace wk
