// The processes that share one solver. Reductions are collective; alone, each is trivial.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "support/error.hpp"
#include "support/memory.hpp"

namespace wk {

// A hash of a call's arguments, to find ranks that were given different ones.
class Fingerprint {
 public:
  Fingerprint &add(const double *values, Index count);
  Fingerprint &add(double value) { return add(&value, 1); }
  Fingerprint &add(std::string_view text);
  double value() const { return static_cast<double>(state_ >> 12U); }  // exact in a double

 private:
  void mix(std::uint64_t word);
  std::uint64_t state_ = 1;
};

class Ranks {
 public:
  // Returns 0 on success.
  using Reduce = std::function<int(double *values, Index count, int operation)>;

  Ranks() = default;
  Ranks(Index rank, Index size, Reduce reduce);

  Index size() const { return size_; }

  // How many ranks run on this rank's machine, itself included.
  Index neighbours() const;

  // Gives every rank the first one's values.
  void broadcast(double *values, Index count) const;

  // This rank's share of items that cost the same.
  bool owns(Index item) const { return item % size_ == rank_; }

  // This rank's share of items whose neighbours use the same data: a stretch of equal cost.
  // cost(item) is not called if there is one rank.
  template <class Item, class Cost>
  std::vector<Item> share(const std::vector<Item> &items, const Cost &cost) const {
    if (size_ == 1) return items;
    std::vector<double> before{0};
    for (const Item &item : items) before.push_back(before.back() + 1 + cost(item));
    std::vector<Item> own;
    for (size_t i = 0; i < items.size(); ++i) {
      const double middle = (before[i] + before[i + 1]) / 2 / before.back();
      if (static_cast<Index>(middle * static_cast<double>(size_)) == rank_) own.push_back(items[i]);
    }
    return own;
  }

  void sum(double *values, Index count) const { reduce(values, count, WK_REDUCE_SUM); }
  double max(double value) const;
  bool any(bool condition) const { return max(condition ? 1 : 0) > 0; }

  // Runs `work`, which must not communicate. If it throws on one rank, all throw. `describe` then
  // adds to a Fingerprint whatever has to be equal on all ranks.
  template <class Work, class Describe>
  void together(const Work &work, const Describe &describe) const {
    if (size_ == 1) {
      work();
      return;
    }
    Fingerprint arguments;
    try {
      work();
      describe(arguments);
    } catch (...) {
      settle(current_failure(), 0);
    }
    settle({WK_OK, ""}, arguments.value());
  }

  template <class Work>
  void together(const Work &work) const {
    together(work, [](Fingerprint & /*arguments*/) {});
  }

 private:
  void reduce(double *values, Index count, int operation) const;
  void settle(Failure own, double fingerprint) const;

  Index rank_ = 0;
  Index size_ = 1;
  Reduce reduce_;
};

}  // namespace wk
