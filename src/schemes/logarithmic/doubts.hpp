// The reasons to doubt a result on a log grid.
#pragma once

#include "model/model.hpp"
#include "schemes/logarithmic/log_grid.hpp"

namespace wk {

// At a cell's centre, 6-point interpolation is off by this share of the sixth difference.
constexpr double kMidCellError = 5.0 / 1024;
constexpr std::array<double, 7> kSixthDifference{1, -6, 15, -20, 15, -6, 1};

// `standing` is what holds for any f.
Doubts log_doubts(const LogGrid &grid, const std::string &standing);

}  // namespace wk
