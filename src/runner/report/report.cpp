#include "report/report.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <numeric>
#include <sstream>

namespace {

constexpr double kTolerableDrift = 1e-3;
constexpr double kTolerableUndershoot = 1e-6;  // of max f
constexpr double kTolerableEdgeShare = 0.1;

std::string describe_duration(double seconds) {
  if (seconds < 100) return to_text(std::ceil(seconds)) + " s";
  if (seconds < 6000) return to_text(std::round(seconds / 60)) + " min";
  return to_text(seconds / 3600, 3) + " h";
}

// The share of the energy in the outer tenth of the grid's radius.
double edge_share(const Arrays &history, const Solver &solver, double radius) {
  const Values k = solver.array("shell_k");
  const Values &spectrum = history.at("/spectra/energy");
  const auto edge =
      spectrum.begin() + (std::lower_bound(k.begin(), k.end(), 0.9 * radius) - k.begin());
  return std::accumulate(edge, spectrum.end(), 0.0) /
         std::accumulate(spectrum.begin(), spectrum.end(), 0.0);
}

// Of "energy" or "action".
double drift_of(const std::string &name, const Arrays &history, bool forced) {
  const Values &amount = history.at("/diagnostics/" + name);
  if (forced) {
    // The flux out of the last shell is what collisions destroy.
    const Values &flux = history.at(name == "energy" ? "/spectra/flux" : "/spectra/action_flux");
    const double time = history.at("/time").back();
    const double scale = std::max(max_abs(flux), time > 0 ? std::abs(amount.back()) / time : 0);
    return scale > 0 ? -flux.back() / scale : 0;
  }
  double drift = 0;
  for (const double value : amount) {
    const double change = value == amount[0] ? 0 : value / amount[0] - 1;
    if (!(std::abs(change) <= std::abs(drift))) drift = change;
  }
  return drift;
}

}  // namespace

Progress::Progress(double start, double end)
    : start_(start), end_(end), terminal_(isatty(STDOUT_FILENO) != 0) {}

bool Progress::due() const { return elapsed() - last_shown_ >= (terminal_ ? 0.2 : 30); }

void Progress::show(const std::string &line) {
  last_shown_ = elapsed();
  clear();
  std::cout << line << (terminal_ ? "" : "\n") << std::flush;
  drawn_ = terminal_;
}

void Progress::update(double time) {
  if (!due() || time <= start_) return;
  const std::string now = "t = " + to_text(time, 4);
  if (std::isinf(end_)) return show(now + ", on the way to a steady state");
  show(now + " of " + to_text(end_, 6) + " (" + to_text(std::floor(100 * time / end_)) +
       "%), about " + describe_duration(elapsed() * (end_ - time) / (time - start_)) +
       " remaining");
}

void Progress::settling(double time, double residual) {
  if (!due() && residual > last_residual_ / 100) return;
  last_residual_ = residual;
  show("settling at t = " + to_text(time, 4) + ": residual " + to_text(residual, 2));
}

void Progress::clear() {
  if (drawn_) std::cout << "\r\033[K" << std::flush;
  drawn_ = false;
}

void Progress::saved(const Arrays &snapshot, bool in_file) {
  clear();
  const auto cell = [&](const char *path) { return to_text(snapshot.at(path)[0], 6); };
  std::cout << std::left << (in_file ? "saved" : "at") << " t = " << std::setw(11) << cell("/time")
            << " max f = " << std::setw(12) << cell("/diagnostics/max")
            << " energy = " << cell("/diagnostics/energy") << std::endl;
}

void Progress::warn(const std::string &warnings) {
  std::istringstream lines(warnings);
  for (std::string line; std::getline(lines, line);) {
    std::string words;
    std::copy_if(line.begin(), line.end(), std::back_inserter(words),
                 [](char c) { return c > '9' && c != 'e'; });
    if (!warned_.insert(words).second) continue;
    clear();
    std::cout << "warning: " << line << std::endl;
  }
}

void print_summary(const Arrays &history, const Case &setup, const Solver &solver,
                   const Mesh &mesh) {
  std::vector<std::string> doubts;
  std::cout << "\n";
  for (const std::string name : {"energy", "action"}) {
    if (name == "action" && solver.has("triads")) continue;
    const double drift = drift_of(name, history, setup.forced());
    if (!(std::abs(drift) <= kTolerableDrift)) doubts.push_back(name + " is not conserved");
    std::cout << name << " drift  " << to_text(drift, 3)
              << (setup.forced() ? " (made by collisions, relative to the peak flux)\n"
                                 : " (relative)\n");
  }
  if (solver.has("quartets")) {
    const Values &flux = history.at("/spectra/action_flux");
    const auto [down, up] = std::minmax_element(flux.begin(), flux.end());
    std::cout << "action flux   at most " << to_text(std::max(0.0, -*down), 4)
              << " to smaller k, and " << to_text(std::max(0.0, *up), 4) << " to larger k\n";
  }

  const Values &lows = history.at("/diagnostics/min");
  const Values &highs = history.at("/diagnostics/max");
  // On a log grid the limiter lets f dip below 0 where there is no energy, and the library warns of
  // more.
  if (mesh.uniform() &&
      !std::equal(lows.begin(), lows.end(), highs.begin(), highs.end(),
                  [](double low, double high) { return low >= -kTolerableUndershoot * high; })) {
    doubts.emplace_back("f is negative");
  }

  std::cout << "minimum of f  " << to_text(*std::min_element(lows.begin(), lows.end()), 3)
            << "\nevaluations   " << to_text(history.at("/diagnostics/evaluations").back(), 15)
            << "\n";
  if (!doubts.empty()) {
    std::cout << "This run is untrustworthy as physics: " << join(doubts, " and ") << ".\n"
              << (solver.text("scheme") == "spectral"
                      ? "The spectral scheme promises neither; scheme = conservative does, for a "
                        "convex dispersion.\n"
                      : "Check the initial f, and use integrator = rkc with a small atol.\n");
  } else if (const double share = mesh.uniform() ? edge_share(history, solver, mesh.reach) : 0;
             share > kTolerableEdgeShare) {
    std::cout << std::round(100 * share)
              << "% of the energy is at the grid's edge, so the result depends on radius.\n";
  }
}

void print_fit(const Results &results) {
  if (!results.fit) return;
  const Fit &fit = *results.fit;
  for (const Result &result : results.list) {
    if (result.name == "slope") {
      std::cout << "slope of f    " << to_text(result.value, 7) << " over " << to_text(fit.low, 4)
                << " < k < " << to_text(fit.high, 4) << "\n";
    } else if (result.name == "constant") {
      std::cout << "constant      " << to_text(result.value, 7) << " in f = constant * "
                << fit.cascade->factor << " * k^" << to_text(fit.exponent, 5) << "\n";
    }
  }
}
