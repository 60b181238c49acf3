#include "fields/forcing_watch.hpp"

#include <algorithm>
#include <cmath>

namespace {

constexpr size_t kBudget = 1000000;  // values of a formula: some hundredths of a second
constexpr size_t kLeastSamples = 100;
constexpr size_t kMostSamples = 10000;
constexpr double kPulse = 0.25;  // of the reach; a smooth peak within one step stands out less
constexpr double kHardlyBegun = 0.1;

}  // namespace

ForcingWatch::ForcingWatch(const Case &setup, const Mesh &mesh, const Forcing &forcing)
    : setup_(setup),
      mesh_(mesh),
      forcing_(forcing),
      times_(spread_times(setup.schedule().end(),
                          std::clamp(kBudget / mesh.size(), kLeastSamples, kMostSamples))) {
  for (const Term *term : forcing.terms()) {
    if (!term->timed()) continue;
    Course &course = courses_.emplace_back(Course{term, term->at(0)});
    for (const double time : times_) {
      Values change = change_at(course, time);
      course.totals.push_back(mesh.energy(change));
      for (double &value : change) value = std::abs(value);
      course.reach = std::max(course.reach, mesh.energy(change));
    }
  }
}

// Since t = 0, so that a large constant part drops out.
Values ForcingWatch::change_at(const Course &course, double time) {
  Values values = course.term->at(time);
  std::transform(values.begin(), values.end(), course.first.begin(), values.begin(),
                 std::minus<>());
  return values;
}

void ForcingWatch::check_scale() const {
  const std::optional<Entry> rate = forcing_.source_rate();
  if (!rate || !forcing_.source.timed() || setup_.given("source_time")) return;
  const Values &totals = courses_.front().totals;
  const double time = times_[std::max_element(totals.begin(), totals.end()) - totals.begin()];
  const double later = forcing_.rate_of(forcing_.source.at(time));
  if (setup_.number(rate->name) >= kHardlyBegun * later) return;
  rate->refuse("with this " + rate->name + " at t = 0, the source would reach " +
               to_text(later, 3) + " near t = " + to_text(time, 3) +
               "; set source_time to when it should have " + rate->value);
}

std::string ForcingWatch::judge_step(double start, double end) const try {
  const auto first = std::upper_bound(times_.begin(), times_.end(), start) - times_.begin();
  const auto last = std::lower_bound(times_.begin(), times_.end(), end) - times_.begin();
  if (first >= last) return "";
  for (const Course &course : courses_) {
    const auto [least, most] =
        std::minmax_element(course.totals.begin() + first, course.totals.begin() + last);
    const double before = mesh_.energy(change_at(course, start));
    const double after = mesh_.energy(change_at(course, end));
    const double excess =
        std::max(*most - std::max(before, after), std::min(before, after) - *least);
    if (excess <= kPulse * course.reach) continue;
    return "one step went from t = " + to_text(start, 4) + " to " + to_text(end, 4) +
           ", over a pulse of " + course.term->name +
           "_formula; set max_step, or a fixed step's dt, well below the pulse's length";
  }
  return "";
} catch (const Failure &) {
  return "";  // the run meets that value itself, and on every process
}
