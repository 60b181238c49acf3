// The conservative scheme on the log grids, from its options.
#include "schemes/logarithmic/doubts.hpp"
#include "schemes/logarithmic/log_collision.hpp"
#include "schemes/logarithmic/quadrature/scaling.hpp"
#include "schemes/logarithmic/quartets/quartet_term.hpp"
#include "schemes/logarithmic/triad_term.hpp"
#include "support/simd.hpp"

namespace wk {
namespace {

constexpr const char *kNoResonances =
    "the medium has no resonances between k_min and k_max: omega(k2 + k3) - omega(k2) - omega(k3) "
    "never changes sign where K is above 0. A linear dispersion has only collinear resonances and "
    "a concave one has none; use a convex one (alpha > 1), set medium, or widen the range";

}  // namespace

void LogProblem::require_memory(double bytes) const {
  const auto nodes = static_cast<double>(grid.size());
  budget.require(bytes + LogCollision::estimate_bytes(grid.size()) + triad_term_bytes(*this) +
                     solver_bytes(nodes, grid.columns()),
                 concat("grid = ", grid.name, " with ", grid.size(), " nodes"),
                 "lower points, or spread the tables over more MPI ranks");
}

Discretisation logarithmic_scheme(const Context &context) {
  Discretisation parts;
  Model &model = parts.model;
  std::shared_ptr<CorrectionPlan> plan;
  LogCollision::Terms terms;
  std::array<bool, 2> leads{};
  const bool has_triads = context.options.word("collisions") != "quartets";
  const bool has_quartets = context.options.word("collisions") != "triads";
  context.ranks.together([&] {
    const LogGrid grid(context.options);
    if (context.options.word("scheme") != "conservative") {
      fail(WK_ERR_CONFLICT, "scheme = spectral needs grid = uniform, not ", grid.name,
           "; leave out scheme, or change grid");
    }
    const bool plain = context.options.word("simd") == "reference";
    model.simd = plain ? Simd::kBaseline : choose_simd(context.options.word("simd"));
    const LogKernels &kernels = WK_PICK_KERNELS(model.simd, LogKernels);
    LogProblem problem{context, grid, Canvas(grid), kernels.row_width};
    if (problem.canvas.size() > INT32_MAX) problem.require_memory(HUGE_VAL);
    problem.require_memory(0);
    problem.medium = fitted_to(grid.demand(), context.medium);
    model.nodes = grid.make_nodes(problem.medium);
    if (grid.two_log_axes() && grid.order == 2) {
      const Powers hats = invariant_powers(grid, problem.medium);
      for (int axis = 0; axis < 2; ++axis) problem.grid.axes[axis].set_hats(hats[axis]);
    }
    model.doubts = log_doubts(grid, "");
    if (has_triads) {
      Triads triads = grid.two_log_axes() ? two_axis_triads(problem) : isotropic_triads(problem);
      if (grid.kind == LogGrid::kQuadrant) leads = {triads.first_leads(0), triads.first_leads(1)};
      model.doubts = log_doubts(grid, triads.doubts);
      terms.push_back(
          make_triad_term(problem, *model.nodes, std::move(triads), plain ? nullptr : &kernels));
    }
    if (has_quartets) {
      const Index held = has_triads ? terms[0]->usage().table_bytes : 0;
      terms.push_back(
          make_quartet_term(problem, *model.nodes, model.simd, plain, static_cast<double>(held)));
    }
    plan = std::make_shared<CorrectionPlan>(grid, *model.nodes);
    plan->limited = has_triads;                    // quartets need no limiter
    if (plan->limited) plan->corrected_terms = 1;  // it does not keep the quartets' action
  });
  const bool resonant = context.ranks.any(terms[0]->usage().triads > 0);
  if (has_triads) {
    model.couplings = {
        {"strength", context.medium.kernel.strength,
         resonant ? ""
                  : concat(kNoResonances, has_quartets ? ", or set collisions = quartets" : "")}};
  }
  for (int axis = 0; axis < 2; ++axis) {
    if (plan->grid.kind == LogGrid::kPolar || (resonant && !context.ranks.any(!leads[axis])))
      plan->projected.push_back(Invariant::momentum(*model.nodes, axis));
  }
  model.invariants = plan->projected;
  model.invariants.insert(model.invariants.begin(), Invariant::energy(*model.nodes));
  if (has_quartets) describe_quartets(context, *terms.back(), model);
  model.method = "conservative";
  model.control.by_energy = true;
  model.control.floor = Limiter::floor_of(plan->grid);
  context.ranks.together([&] {
    parts.collision =
        std::make_unique<LogCollision>(plan, std::move(terms), context.team, context.ranks);
  });
  return parts;
}

}  // namespace wk
