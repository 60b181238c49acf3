#include "report.hpp"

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
  const Values &energy = history.at("/diagnostics/energy");
  double drift = 0;
  if (setup.forced()) {
    // The flux out of the last shell is the energy that collisions destroy.
    const Values &flux = history.at("/spectra/flux");
    const double scale = std::max(
        max_abs(flux),
        history.at("/time").back() > 0 ? std::abs(energy.back()) / history.at("/time").back() : 0);
    drift = scale > 0 ? -flux.back() / scale : 0;
  } else {
    for (const double value : energy) {
      const double change = value == energy[0] ? 0 : value / energy[0] - 1;
      if (!(std::abs(change) <= std::abs(drift))) drift = change;
    }
  }
  if (!(std::abs(drift) <= kTolerableDrift)) doubts.emplace_back("energy is not conserved");

  const Values &lows = history.at("/diagnostics/min");
  const Values &highs = history.at("/diagnostics/max");
  // On a log grid the limiter lets f dip below 0 where there is no energy, and the library warns of
  // more.
  if (mesh.uniform() &&
      !std::equal(lows.begin(), lows.end(), highs.begin(), highs.end(),
                  [](double low, double high) { return low >= -kTolerableUndershoot * high; })) {
    doubts.emplace_back("f is negative");
  }

  std::cout << "\nenergy drift  " << to_text(drift, 3)
            << (setup.forced() ? " (made by collisions, relative to the peak flux)" : " (relative)")
            << "\nminimum of f  " << to_text(*std::min_element(lows.begin(), lows.end()), 3)
            << "\nevaluations   " << to_text(history.at("/diagnostics/evaluations").back(), 15)
            << "\n";
  if (!doubts.empty()) {
    std::cout << "This run is untrustworthy as physics: " << doubts[0]
              << (doubts.size() > 1 ? " and " + doubts[1] : "") << ".\n"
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
  const auto [low, high, exponent] = *results.fit;
  const auto value = [&](size_t from_end) {
    return to_text(results.list[results.list.size() - from_end].value, 7);
  };
  std::cout << "slope of f    " << value(2) << " over " << to_text(low, 4) << " < k < "
            << to_text(high, 4) << "\nconstant      " << value(1)
            << " in f = constant * sqrt(flux) * k^" << to_text(exponent) << "\n";
}
