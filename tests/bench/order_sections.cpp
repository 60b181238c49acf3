#include "bench/order_sections.hpp"

#include "bench/timing.hpp"
#include "common/known_collisions.hpp"

namespace {

// With the error of its Q.
std::pair<Job, double> trial(const KnownCollision &known, int order, int points) {
  const Solver solver = known.solver(order, points, "threads=1");
  return {evaluating(solver, solver.sample(known.f)), known.error(solver)};
}

void print_races() {
  std::puts(
      "One Q on one thread\nmedium                order 6: points    error        ms  order 2: "
      "points    error        ms  speed-up");
  for (const auto &[name, sixth, second] : {std::tuple{"bogoliubov", 128, 512},
                                            {"bogoliubov_classical", 128, 512},
                                            {"petviashvili", 64, 256},
                                            {"internal_waves", 48, 128},
                                            {"rossby", 64, 128}}) {
    const KnownCollision known = known_collision(name);
    const auto [high, high_error] = trial(known, 6, sixth);
    const auto [low, low_error] = trial(known, 2, second);
    const Values time = race({high, low});
    std::printf("%-21s %15d %8.1e %9.3f %16d %8.1e %9.3f %9.1f\n", name, sixth, high_error,
                1e3 * time[0], second, low_error, 1e3 * time[1], time[1] / time[0]);
  }
}

// plot_orders.py reads these lines.
void print_curves() {
  struct Curves {
    const char *name;
    std::vector<int> second, sixth;
  };
  const Curves all[] = {
      {"bogoliubov", {32, 64, 128, 256, 512, 1024, 2048}, {32, 48, 64, 96, 128, 192}},
      {"polar", {32, 64, 128, 256}, {32, 48, 64, 96}},
      {"petviashvili", {32, 64, 128, 256, 512}, {24, 32, 48, 64, 96}},
      {"internal_waves", {32, 64, 128, 192}, {24, 32, 48, 64}}};
  std::puts("\n      medium          order  points    error         ms");
  for (const Curves &curves : all) {
    const KnownCollision known = known_collision(curves.name);
    for (const int order : {2, 6}) {
      for (const int points : order == 2 ? curves.second : curves.sixth) {
        const auto [job, error] = trial(known, order, points);
        std::printf("curve %-15s %5d %7d %8.1e %10.4f\n", curves.name, order, points, error,
                    1e3 * race({job}, 0.2)[0]);
      }
    }
  }
}

}  // namespace

void order_section() {
  print_races();
  print_curves();
}
