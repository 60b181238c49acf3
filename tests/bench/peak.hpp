// One core's measured limits, in the vector width that the library uses.
#pragma once

#include <string>

struct Peak {
  int lanes;
  double operations;  // vector adds and fused multiply-adds per second, in the best mix
  double divisions;   // vector divisions per second
  double bandwidth;   // bytes per second read from main memory
};

Peak measure_peak(const std::string &simd);
