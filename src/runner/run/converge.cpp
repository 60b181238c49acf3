#include "run/converge.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>

#include "case/medium_formulas.hpp"
#include "fields/edges.hpp"
#include "report/estimate.hpp"

namespace {

constexpr double kJump = 0.01;
constexpr double kInvariant = 1e-6;  // a relative error below this is that of a conserved quantity
constexpr double kResponse = 2;      // of a result to its data: a ratio, or a square
constexpr double kLinear = 0.2;      // the relative error up to which that holds
constexpr double kSharpMedium = 2;   // times the range of all grids, which by chance may be narrow
constexpr double kNotable = 1e-4;    // a relative error that deserves a note
constexpr double kOrderLost = 1.5;   // smooth data shows the scheme's order to within this

struct Level {
  std::string name;
  double spacing;
  Results results;
};

struct Row {
  std::string name;
  Values value;
  Estimate estimate;
};

// `uneven` is the relative error that edges in the data may cause.
std::vector<Row> judge_all(const std::vector<Level> &levels, double order, double uneven,
                           bool sharp_medium) {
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
    const auto [least, most] = std::minmax_element(value.begin(), value.end());
    const double size = std::abs(finest.value);
    const double noise = uneven * size + (sharp_medium ? kSharpMedium * (*most - *least) : 0);
    rows.push_back({finest.name, value, {}});
    // This fails for 0 too, which is what data leaves if it misses every node.
    if (noise < kLinear * size)
      rows.back().estimate = estimate_error(spacing, value, order, noise + finest.spread);
    if (std::isnan(rows.back().estimate.error) && value.size() > 1)
      unexplained = std::fmax(unexplained, std::abs(value[1] / value[0] - 1));
  }
  // The results share one f. While that still jumps, a steady order in one of them is chance.
  for (Row &row : rows) {
    if (unexplained > kJump && row.estimate.error > kInvariant * std::abs(row.value[0]))
      row.estimate = {};
  }
  return rows;
}

// A formula may hold a steep step or a threshold that its text does not show. A wide stencil then
// loses its order, and what is left of the error varies by chance from grid to grid.
bool hides_edges(const Case &setup, const std::vector<Level> &levels, double order) {
  const auto typed = [&](const std::string &part) {
    return !setup.choice(part + "_formula").empty();
  };
  if (order == 2 || levels.size() < kLevels ||
      std::none_of(std::begin(kMediumParts), std::end(kMediumParts), typed))
    return false;
  const double fall = std::pow(levels[1].spacing / levels[0].spacing, order - kOrderLost);
  const std::vector<Row> rows = judge_all(levels, order, 0, false);
  return std::any_of(rows.begin(), rows.end(), [&](const Row &row) {
    const double last = std::abs(row.value[1] - row.value[0]);
    return last > kInvariant * std::abs(row.value[0]) &&
           last * fall > std::abs(row.value[2] - row.value[1]);
  });
}

// The relative error that edges may cause, after a note on it.
double uneven_error(const Case &setup, const Outcome &finest) try {
  const Edges edges = find_edges(setup, finest.mesh, finest.f, finest.quantum);
  const double uneven = kResponse * edges.share;
  if (uneven > kNotable) {
    std::cout << "note: the " << edges.field
              << " has edges, kinks or peaks within a cell. They may "
              << "move the results by " << to_text(100 * uneven, 2)
              << "%, unevenly from grid to grid; smooth them, or raise points\n";
  }
  return uneven;
} catch (const Failure &failure) {
  std::cout << "note: the data cannot be checked between the nodes: " << failure.what() << "\n";
  return HUGE_VAL;
}

void print_table(const std::vector<Level> &levels, const std::vector<Row> &rows) {
  const auto cell = [](const std::string &text, int width) {
    std::cout << std::left << std::setw(width) << text + " ";
  };
  std::cout << "\n";
  cell("result", 16);
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) cell(level->name, 14);
  std::cout << "order  extrapolated  error of " << levels[0].name << "\n";
  bool all = true;
  for (const auto &[name, value, estimate] : rows) {
    cell(name, 16);
    for (auto each = value.rbegin(); each != value.rend(); ++each) cell(to_text(*each, 8), 14);
    if (std::isnan(estimate.error)) {
      std::cout << "does not converge: no estimate\n";
      all = false;
      continue;
    }
    cell(std::isnan(estimate.order) ? "-" : to_text(estimate.order, 3), 7);
    cell(to_text(estimate.limit, 8), 14);
    std::cout << "+/- " << to_text(estimate.error, 2) << "\n";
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

  const Outcome outcome = run_case(finest, destination, processes);
  const double ratio = least >= 256 && outcome.order == 2 ? 2 : std::sqrt(2.0);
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
      level.results = outcome.results;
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
  if (!processes.first()) return;
  const double uneven = uneven_error(finest, outcome);
  const bool sharp = medium_has_edges(finest) || hides_edges(finest, levels, outcome.order);
  print_table(levels, judge_all(levels, outcome.order, uneven, sharp));
}
