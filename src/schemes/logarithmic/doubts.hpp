// The reasons to doubt a result on a log grid.
#pragma once

#include "schemes/logarithmic/log_collision.hpp"

namespace wk {

// It refers to the collision operator. `standing` is what holds for any f.
Doubts log_doubts(const LogGrid &grid, LogCollision &collision, const std::string &standing);

}  // namespace wk
