// wk_create_distributed, with threads for ranks.
#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>

#include "common/ranks.hpp"

namespace {

class Exchange {
 public:
  explicit Exchange(int ranks) : ranks_(ranks) {}

  static int32_t reduce(double *values, int64_t count, int32_t operation, void *context) {
    auto &self = *static_cast<Exchange *>(context);
    std::unique_lock<std::mutex> lock(self.mutex_);
    if (self.arrived_ == 0) self.partial_.assign(count, operation == WK_REDUCE_SUM ? 0.0 : -1e300);
    for (int64_t i = 0; i < count; ++i) {
      double &total = self.partial_.at(i);
      total = operation == WK_REDUCE_SUM ? total + values[i] : std::max(total, values[i]);
    }
    const int round = self.round_;
    if (++self.arrived_ == self.ranks_) {
      self.result_ = self.partial_;
      self.arrived_ = 0;
      ++self.round_;
      self.done_.notify_all();
    }
    if (!self.done_.wait_for(lock, std::chrono::minutes(1), [&] { return self.round_ != round; }))
      return 1;
    std::copy_n(self.result_.begin(), count, values);
    return 0;
  }

  std::atomic<int> open{0};

 private:
  int ranks_, arrived_ = 0, round_ = 0;
  std::mutex mutex_;
  std::condition_variable done_;
  Values partial_, result_;
};

void on_ranks(int ranks, void (RankChecks::*check)() const) {
  Exchange exchange(ranks);
  std::vector<std::future<void>> threads;
  threads.reserve(ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    const auto create = [&exchange, rank, ranks](const Options &options, wk_solver **solver) {
      ++exchange.open;
      const auto release = [](void *context) { --static_cast<Exchange *>(context)->open; };
      return wk_create_distributed(options.get(), rank, ranks, Exchange::reduce, release, &exchange,
                                   solver);
    };
    threads.push_back(std::async(std::launch::async, check, RankChecks{rank, ranks, create}));
  }
  for (auto &thread : threads) thread.get();
  CHECK(exchange.open == 0);
}

}  // namespace

TEST(ranks_agree) {
  for (const int ranks : {1, 2, 7}) on_ranks(ranks, &RankChecks::agrees_with_one_rank);
}

TEST(ranks_agree_on_log_grids) { on_ranks(3, &RankChecks::agrees_on_log_grids); }

TEST(ranks_agree_on_quartets) { on_ranks(3, &RankChecks::agrees_on_quartets); }

TEST(ranks_share_the_tables) { on_ranks(2, &RankChecks::holds_its_share_of_the_tables); }

TEST(ranks_fail_together) { on_ranks(3, &RankChecks::fails_together); }

TEST(a_broken_transport_is_an_error) {
  wk_solver *solver = nullptr;
  const auto broken = [](double *, int64_t, int32_t, void *) { return 42; };
  CHECK_FAILS(wk_create_distributed(nullptr, 0, 2, broken, nullptr, nullptr, &solver), WK_ERR_COMM,
              "42");
  CHECK_FAILS(wk_create_distributed(nullptr, 2, 2, broken, nullptr, nullptr, &solver),
              WK_ERR_ARGUMENT, "rank 2 of 2");
}
