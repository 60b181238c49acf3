// Q on a log grid for one cell in each SIMD lane.
#pragma once

#include "schemes/logarithmic/corrections.hpp"
#include "schemes/logarithmic/term.hpp"

namespace wk {

std::unique_ptr<CollisionLanes> make_log_lanes(std::shared_ptr<const CorrectionPlan> plan,
                                               std::vector<std::unique_ptr<TermLanes>> terms);

}  // namespace wk
