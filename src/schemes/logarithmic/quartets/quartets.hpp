// This rank's quartets, in the order in which the kernels take them.
#pragma once

#include "schemes/logarithmic/quadrature/quadrature.hpp"
#include "schemes/logarithmic/quartets/kernels/kernels.hpp"
#include "schemes/logarithmic/quartets/rule.hpp"

namespace wk {

// An array by node, with the kernels' margins and `lanes` values for each node.
class Padded {
 public:
  Padded(Index nodes, Index lanes)
      : margin_(kQuartetMargin * lanes), values_(nodes * lanes + 2 * margin_, 0.0) {}

  double *data() { return values_.data() + margin_; }
  const double *data() const { return values_.data() + margin_; }
  void clear() { std::fill(values_.begin(), values_.end(), 0.0); }
  Index bytes() const { return bytes_of(values_); }

 private:
  Index margin_;
  Field values_;
};

class Quartets {
 public:
  // Fails before it allocates them if they do not fit beside `other_bytes`.
  Quartets(const LogProblem &problem, const Nodes &at, const QuartetKernels &of,
           double other_bytes);
  Quartets(const Quartets &) = delete;
  Quartets &operator=(const Quartets &) = delete;

  Index size() const { return static_cast<Index>(omega.size()); }
  Index count() const { return count_; }
  Index bytes() const;
  // All but the arrays of one f.
  QuartetView view() const;

  // The vectors that the kernels take, and the jobs in this many stretches of equal work.
  double vectors() const;
  std::vector<std::vector<QuartetJob>> split(int parts) const;

  const QuartetKernels &kernels;
  const Nodes &nodes;
  const Field &omega;
  const Floor floor;
  const int order;
  std::vector<GhostNode> ghosts;

 private:
  // The quartets of `width` nodes from b on, whose leg a lies `cell` cells above.
  struct List {
    Index b, width, cell;
    Index entries = 0;
    std::vector<QuartetRun> runs{};
    Field numbers{};
  };

  void plan_lists(const QuartetRule &rule);
  // Calls visit(run) for each run of the list.
  template <class Visit>
  void for_runs(const QuartetRule &rule, const Ranks &ranks, const List &list,
                const Visit &visit) const;
  Index fill(const QuartetRule &rule, List &list) const;
  void make_jobs();
  Index vectors(const QuartetJob &job, const QuartetRun &run) const;

  double c_;
  bool table_ = true;
  Padded of_d_, of_b_, of_cell_;
  std::vector<List> lists_;
  std::vector<QuartetJob> jobs_;
  Index count_ = 0;
};

}  // namespace wk
