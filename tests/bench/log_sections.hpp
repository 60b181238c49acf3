// The benchmark's sections on the log grids.
#pragma once

// On the ranges of the validation page.
constexpr const char *kPetviashvili = "grid=quadrant medium=petviashvili k_max=40 ";
constexpr const char *kInternalWaves = "grid=axisymmetric medium=internal_waves k_max=40 ";
constexpr const char *kRossby = "grid=quadrant medium=rossby k_max=6 ";

void steady_section();
void growth_section();
void log_section();
void log_peak_section();
