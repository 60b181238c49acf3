#include "converge.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>

namespace {

constexpr size_t kLevels = 4;  // three give an order, and the fourth shows whether it holds
constexpr double kLeastOrder = 0.7;
constexpr double kMostOrder = 6;
constexpr double kOrderSlack = 0.7;
constexpr double kSchemeOrder = 2;
constexpr double kSafety = 1.25;
constexpr double kRoundOff = 1e-9;
constexpr double kJump = 0.01;
constexpr double kInvariant = 1e-6;  // a relative error below this is that of a conserved quantity

struct Level {
  std::string name;
  double spacing;
  Results results;
};

struct Verdict {
  double order = NAN, limit = NAN, error = NAN;
};

// The p of value = limit + C spacing^p through three levels, or NaN if the differences change sign.
double observed_order(const double *spacing, const double *value) {
  const double ratio = (value[2] - value[1]) / (value[1] - value[0]);
  if (!(ratio > 0)) return NAN;
  double low = 0.01;
  double high = 20;
  for (int round = 0; round < 50; ++round) {
    const double p = (low + high) / 2;
    const auto power = [&](int i) { return std::pow(spacing[i] / spacing[0], p); };
    ((power(2) - power(1)) / (power(1) - 1) > ratio ? high : low) = p;
  }
  return low;
}

// The finest level comes first.
Verdict judge(const Values &spacing, const Values &value, double spread) {
  if (value.size() < kLevels) return {};
  const double change = std::max(std::abs(value[1] - value[0]), std::abs(value[2] - value[0]));
  if (change <= std::max(spread, kRoundOff * std::abs(value[0])))
    return {NAN, value[0], change + spread};
  const double order = observed_order(spacing.data(), value.data());
  const double before = observed_order(spacing.data() + 1, value.data() + 1);
  const bool steady =
      std::abs(order - before) <= kOrderSlack || std::min(order, before) >= kSchemeOrder;
  if (!(order >= kLeastOrder && before >= kLeastOrder && order <= kMostOrder && steady)) {
    // Smooth data can converge faster than any order. The last two changes then bound the error.
    const auto plunges = [&](int i) {
      return std::abs(value[i + 1] - value[i]) *
                 std::pow(spacing[i + 1] / spacing[i], 2 * kSchemeOrder) <=
             std::abs(value[i + 2] - value[i + 1]);
    };
    return plunges(0) && plunges(1) ? Verdict{NAN, value[0], change + spread} : Verdict{};
  }
  const auto remainder = [&](double p) {
    return (value[0] - value[1]) / (std::pow(spacing[1] / spacing[0], p) - 1);
  };
  return {order, value[0] + remainder(order),
          kSafety * std::abs(remainder(std::min(order, kSchemeOrder))) + spread};
}

struct Row {
  std::string name;
  Values value;
  Verdict verdict;
};

std::vector<Row> judge_all(const std::vector<Level> &levels) {
  std::vector<Row> rows;
  double unexplained = 0;  // the largest relative change in a result that does not converge
  for (const Result &finest : levels[0].results.list) {
    Values spacing;
    Values value;
    for (const Level &level : levels) {
      spacing.push_back(level.spacing);
      value.push_back(
          rows.size() < level.results.list.size() ? level.results.list[rows.size()].value : NAN);
    }
    rows.push_back({finest.name, value, judge(spacing, value, finest.spread)});
    if (std::isnan(rows.back().verdict.error) && value.size() > 1)
      unexplained = std::fmax(unexplained, std::abs(value[1] / value[0] - 1));
  }
  // The results share one f. While that still jumps, a steady order in one of them is chance.
  for (Row &row : rows) {
    if (unexplained > kJump && row.verdict.error > kInvariant * std::abs(row.value[0]))
      row.verdict = {};
  }
  return rows;
}

void print_table(const std::vector<Level> &levels) {
  const auto cell = [](const std::string &text, int width) {
    std::cout << std::left << std::setw(width) << text + " ";
  };
  std::cout << "\n";
  cell("result", 16);
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) cell(level->name, 14);
  std::cout << "order  extrapolated  error of " << levels[0].name << "\n";
  bool all = true;
  for (const auto &[name, value, verdict] : judge_all(levels)) {
    cell(name, 16);
    for (auto each = value.rbegin(); each != value.rend(); ++each) cell(to_text(*each, 8), 14);
    if (std::isnan(verdict.error)) {
      std::cout << "does not converge: no estimate\n";
      all = false;
      continue;
    }
    cell(std::isnan(verdict.order) ? "-" : to_text(verdict.order, 3), 7);
    cell(to_text(verdict.limit, 8), 14);
    std::cout << "+/- " << to_text(verdict.error, 2) << "\n";
  }
  if (!all)
    std::cout
        << "Where there is no estimate, trust no more digits than the grids share; raise points.\n";
  std::cout << "The estimates cover the grid's spacing, and not its range or the time step.\n";
}

// The options that count nodes, with their values.
std::vector<std::pair<std::string, int64_t>> counts_of(const Case &setup) {
  const std::string grid = setup.given("grid") ? setup.choice("grid") : "uniform";
  std::vector<std::pair<std::string, int64_t>> counts{{"points", 0}};
  if (grid != "uniform" && grid != "radial")
    counts.emplace_back(grid == "polar" ? "angles" : "points2", 0);
  for (auto &[name, count] : counts)
    check(wk_options_get_int(setup.options(), name.c_str(), &count));
  return counts;
}

}  // namespace

void study_convergence(const std::function<Case(const std::vector<Entry> &)> &make_case,
                       const Destination &destination, const Processes &processes) {
  const Case finest = make_case({});
  const auto counts = counts_of(finest);
  const bool uniform = !finest.given("grid") || finest.choice("grid") == "uniform";
  const int64_t least = std::min(counts.front().second, counts.back().second);
  if (least < 12)
    throw Failure(finest.path() +
                  ": --converge needs coarser grids than this; give each axis 12 nodes or more");
  const double ratio = least >= 256 ? 2 : std::sqrt(2.0);

  std::vector<Level> levels;
  for (size_t step = 0; step < kLevels; ++step) {
    std::vector<Entry> overrides;
    std::vector<std::string> sides;
    for (const auto &[name, count] : counts) {
      const double wanted = static_cast<double>(count) / std::pow(ratio, step);
      sides.push_back(std::to_string(uniform ? 2 * std::lround(wanted / 2) : std::lround(wanted)));
      overrides.push_back({name, sides.back(), "--converge"});
    }
    Level level{join(sides, "x"), 1 / (std::stod(sides[0]) - (uniform ? 0 : 1)), {}};
    if (step == 0) {
      level.results = run_case(finest, destination, processes);
    } else {
      if (processes.first()) std::cout << "repeating on " << level.name << " nodes" << std::endl;
      try {
        level.results = run_quietly(make_case(overrides), processes, levels[0].results.fit);
      } catch (const Failure &failure) {
        if (failure.exit_code > kBadInput) throw;  // a signal
        if (processes.first()) std::cout << "that run failed: " << failure.what() << "\n";
        break;
      }
    }
    levels.push_back(level);
  }
  if (processes.first()) print_table(levels);
}
