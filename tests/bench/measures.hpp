// What the sections measure against, and how they measure memory.
#pragma once

#include "bench/timing.hpp"

// Seconds for the four in-place transforms of the pair tensor that Algorithm 2 cannot avoid.
double fft_floor(Size size);

// In a process with its own peak of memory. The caller must not have started any thread.
void in_child(const Job &job);
double peak_megabytes();
