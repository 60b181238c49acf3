// Writes what C reads, for the other languages to compare: the coefficients after three steps from
// a lopsided f with radius = 3, first on 12² and then on 6³ points.
#include <fstream>
#include <iostream>

#include "common/handle.hpp"

int main(int argc, char **argv) try {
  std::ofstream file(argc == 2 ? argv[1] : "");
  file.precision(17);
  for (const char *options : {"radius=3 points=12", "radius=3 dim=3 points=6"}) {
    const Solver solver(options);
    solver.set(solver.sample(lopsided));
    solver.step(3);
    for (const double part : solver.coeffs()) file << part << "\n";
  }
  return file.flush() ? 0 : 1;
} catch (const std::exception &error) {
  std::cerr << error.what() << "\n";
  return 1;
}
