#include "report.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <numeric>

namespace {

constexpr double kTolerableDrift = 1e-3;
constexpr double kTolerableUndershoot = 1e-6;  // of max f
constexpr double kTolerableEdgeShare = 0.1;

std::string describe_duration(double seconds) {
  if (seconds < 100) return to_text(std::ceil(seconds)) + " s";
  if (seconds < 6000) return to_text(std::round(seconds / 60)) + " min";
  return to_text(seconds / 3600, 3) + " h";
}

double max_abs(const Values &values) {
  double peak = 0;
  for (const double value : values) peak = std::max(peak, std::abs(value));
  return peak;
}

// The share of the energy in the outer tenth of the grid's radius.
double edge_share(const Hdf5File &file, double radius) {
  const Values k = file.read("/spectra/k");
  const Values spectrum = file.read_last("/spectra/energy");
  const auto edge =
      spectrum.begin() + (std::lower_bound(k.begin(), k.end(), 0.9 * radius) - k.begin());
  return std::accumulate(edge, spectrum.end(), 0.0) /
         std::accumulate(spectrum.begin(), spectrum.end(), 0.0);
}

}  // namespace

Progress::Progress(double start, double end)
    : start_(start), end_(end), terminal_(isatty(STDOUT_FILENO) != 0) {}

void Progress::update(double time) {
  const double now = elapsed();
  if (now - last_shown_ < (terminal_ ? 0.2 : 30) || time <= start_) return;
  last_shown_ = now;
  clear();
  std::cout << "t = " << to_text(time, 4) << " of " << to_text(end_, 6) << " ("
            << std::floor(100 * time / end_) << "%), about "
            << describe_duration(now * (end_ - time) / (time - start_)) << " remaining"
            << (terminal_ ? "" : "\n") << std::flush;
  drawn_ = terminal_;
}

void Progress::clear() {
  if (drawn_) std::cout << "\r\033[K" << std::flush;
  drawn_ = false;
}

void Progress::saved(const Snapshot &snapshot) {
  clear();
  const auto cell = [&](const char *path) { return to_text(snapshot.at(path)[0], 6); };
  std::cout << std::left << "saved t = " << std::setw(11) << cell("/time")
            << " max f = " << std::setw(12) << cell("/diagnostics/max")
            << " energy = " << cell("/diagnostics/energy") << std::endl;
}

void print_summary(const Hdf5File &file, const Case &setup, const Solver &solver) {
  std::vector<std::string> doubts;
  const Values energy = file.read("/diagnostics/energy");
  double drift = 0;
  if (setup.forced()) {
    // The flux out of the last shell is the energy that collisions destroy.
    const Values flux = file.read_last("/spectra/flux");
    const double scale = std::max(max_abs(flux), std::abs(energy.back()) / setup.times().back());
    drift = scale > 0 ? -flux.back() / scale : 0;
  } else {
    for (const double value : energy) {
      const double change = value == energy[0] ? 0 : value / energy[0] - 1;
      if (!(std::abs(change) <= std::abs(drift))) drift = change;
    }
  }
  if (!(std::abs(drift) <= kTolerableDrift)) doubts.emplace_back("energy is not conserved");

  const Values lows = file.read("/diagnostics/min");
  const Values highs = file.read("/diagnostics/max");
  if (!std::equal(lows.begin(), lows.end(), highs.begin(), highs.end(),
                  [](double low, double high) { return low >= -kTolerableUndershoot * high; })) {
    doubts.emplace_back("f is negative");
  }

  std::cout << "\nenergy drift  " << to_text(drift, 3)
            << (setup.forced() ? " (made by collisions, relative to the peak flux)" : " (relative)")
            << "\nminimum of f  " << to_text(*std::min_element(lows.begin(), lows.end()), 3)
            << "\nevaluations   " << to_text(file.read_last("/diagnostics/evaluations")[0], 15)
            << "\n";
  if (!doubts.empty()) {
    std::cout << "This run is untrustworthy as physics: " << doubts[0]
              << (doubts.size() > 1 ? " and " + doubts[1] : "") << ".\n"
              << (solver.text("scheme") == "spectral"
                      ? "The spectral scheme promises neither; scheme = conservative does, for a "
                        "convex dispersion.\n"
                      : "Check the initial f, and use integrator = rkc with a small atol.\n");
  } else if (const double share = edge_share(file, solver.number("radius"));
             share > kTolerableEdgeShare) {
    std::cout << std::round(100 * share)
              << "% of the energy is at the grid's edge, so the result depends on radius.\n";
  }
}
