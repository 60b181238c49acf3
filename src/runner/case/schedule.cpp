#include "case/schedule.hpp"

#include <algorithm>

namespace {

constexpr double kMostSnapshots = 100000;
constexpr double kRoundOff = 1e-11;  // as a script leaves it after adding up many steps
constexpr double kSteadyDecades = 20;

}  // namespace

bool same_time(double a, double b) {
  return a == b || std::abs(a - b) < kRoundOff * std::min(std::abs(a), std::abs(b));
}

Values spread_times(double end, size_t count) {
  const double golden = (std::sqrt(5.0) - 1) / 2;
  Values times(count);
  for (size_t i = 0; i < count; ++i) {
    const auto whole = static_cast<double>(i);
    times[i] = end * (whole + std::fmod(whole * whole * golden, 1)) / static_cast<double>(count);
  }
  return times;
}

Schedule::Schedule(const Entries &setup) {
  const Entry snapshots = setup.entry("snapshots");
  times_ = parse_numbers(snapshots);
  const bool bare =
      times_.size() == 1 && snapshots.value[0] != '[' && times_[0] == std::floor(times_[0]);
  if (bare && snapshots.value.find_first_not_of("+-0123456789") != std::string::npos) {
    const std::string whole = to_text(times_[0], 15);
    snapshots.refuse("snapshots = " + snapshots.value + " may be a count or a time; write " +
                     whole + " or [" + whole + "]");
  }
  if (bare && !setup.given("end_time"))
    snapshots.refuse("end_time is missing; add a line like end_time = 1");
  end_ = !setup.given("end_time")               ? times_.back()
         : setup.choice("end_time") == "steady" ? HUGE_VAL
                                                : setup.number("end_time");

  const auto falls = [](double a, double b) { return a > b && !same_time(a, b); };
  if (setup.given("first_snapshot")) {
    space_in_log_time(setup);
  } else if (bare) {
    space_evenly(snapshots, steady() && !setup.given("snapshots") ? 1 : times_[0]);
  } else if (times_[0] < 0 || end_ <= 0 ||
             std::adjacent_find(times_.begin(), times_.end(), falls) != times_.end()) {
    snapshots.refuse("the times of snapshots must rise, from 0 or more to above 0");
  } else if (times_.size() > 1 && times_[0] < 1e-15 * times_[1]) {
    times_[0] = 0;
  }
  const auto needless = [&](double t) { return t == 0 || t >= end_ || same_time(t, end_); };
  times_.erase(std::remove_if(times_.begin(), times_.end(), needless), times_.end());
  times_.erase(std::unique(times_.begin(), times_.end(), same_time), times_.end());
  times_.push_back(end_);
}

void Schedule::space_evenly(const Entry &snapshots, double count) {
  if (count < 1 || count > kMostSnapshots)
    snapshots.refuse("a count of snapshots must be 1 to 100000");
  if (steady() && count > 1)
    snapshots.refuse(
        "a steady run has no end to space snapshots by; list their times, or set first_snapshot");
  times_.assign(static_cast<size_t>(count), 0.0);
  for (size_t i = 1; i < times_.size(); ++i) times_[i] = end_ * static_cast<double>(i) / count;
}

void Schedule::space_in_log_time(const Entries &setup) {
  const double first = setup.number("first_snapshot");
  const double per_decade = setup.number("snapshots_per_decade");
  const double count = per_decade * (steady() ? kSteadyDecades : std::log10(end_ / first));
  if (count > kMostSnapshots)
    setup.entry("first_snapshot")
        .refuse("this makes over 100000 snapshots; lower snapshots_per_decade");
  times_.clear();
  for (int i = 0; i <= count; ++i) times_.push_back(first * std::pow(10.0, i / per_decade));
}

double Schedule::after(double time) const {
  auto next = std::upper_bound(times_.begin(), times_.end(), time);
  if (next != times_.end() && same_time(*next, time)) ++next;
  return next != times_.end() ? *next : HUGE_VAL;
}
