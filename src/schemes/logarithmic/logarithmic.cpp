// The conservative scheme on the log grids, from its options.
#include "schemes/logarithmic/doubts.hpp"
#include "schemes/logarithmic/quadrature/scaling.hpp"
#include "support/simd.hpp"

namespace wk {

void LogProblem::require_memory(double bytes) const {
  const auto nodes = static_cast<double>(grid.size());
  budget.require(bytes + LogCollision::estimate_bytes(*this) + solver_bytes(nodes, grid.columns()),
                 concat("grid = ", grid.name, " with ", grid.size(), " nodes"),
                 "lower points, or spread the triads over more MPI ranks");
}

Discretisation logarithmic_scheme(const Context &context) {
  Discretisation parts;
  context.ranks.together([&] {
    const LogGrid grid(context.options);
    if (context.options.word("scheme") != "conservative") {
      fail(WK_ERR_CONFLICT, "scheme = spectral needs grid = uniform, not ", grid.name,
           "; leave out scheme, or change grid");
    }
    const bool plain = context.options.word("simd") == "reference";
    parts.simd = plain ? Simd::kBaseline : choose_simd(context.options.word("simd"));
    const LogKernels &kernels = WK_PICK_KERNELS(parts.simd, LogKernels);
    LogProblem problem{context, grid, Canvas(grid), kernels.row_width};
    if (problem.canvas.size() > INT32_MAX) problem.require_memory(HUGE_VAL);
    problem.require_memory(0);
    problem.medium = fitted_to(grid.demand(), context.medium);
    parts.nodes = grid.make_nodes(problem.medium);
    if (grid.two_log_axes()) {
      const Powers hats = invariant_powers(grid, problem.medium);
      for (int axis = 0; axis < 2; ++axis) problem.grid.axes[axis].set_hats(hats[axis]);
    }
    Triads triads = grid.two_log_axes() ? two_axis_triads(problem) : isotropic_triads(problem);
    const std::string standing = triads.doubts;
    auto collision = std::make_unique<LogCollision>(problem, *parts.nodes, std::move(triads),
                                                    plain ? nullptr : &kernels);
    parts.doubts = log_doubts(grid, *collision, standing);
    parts.control.keep_momentum = collision->keeps_momentum();
    parts.collision = std::move(collision);
  });
  if (context.medium.kernel.strength > 0 &&
      !context.ranks.any(parts.collision->usage().triads > 0)) {
    fail(WK_ERR_MODEL,
         "the medium has no resonances between k_min and k_max: omega(k2 + k3) - omega(k2) - ",
         "omega(k3) never changes sign where K is above 0. A linear dispersion has only collinear ",
         "resonances and a concave one has none; use a convex one (alpha > 1), set medium, or "
         "widen the range");
  }
  parts.method = "conservative";
  parts.control.by_energy = true;
  parts.control.undershoot = Limiter::kFloor;
  parts.control.undershoot_cap = Limiter::kCap;
  return parts;
}

}  // namespace wk
