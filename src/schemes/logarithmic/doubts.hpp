// The reasons to doubt a result on a log grid.
#pragma once

#include "model/model.hpp"
#include "schemes/logarithmic/log_grid.hpp"

namespace wk {

// `standing` is what holds for any f.
Doubts log_doubts(const LogGrid &grid, const std::string &standing);

}  // namespace wk
