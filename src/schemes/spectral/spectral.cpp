// Le and Tran's scheme from its options: a mask, a route to Q, and a filter.
#include <optional>

#include "schemes/spectral/filter.hpp"
#include "schemes/spectral/routes.hpp"

namespace wk {
namespace {

Mask::Kind mask_kind(std::string_view name) {
  return name == "pre_ball"  ? Mask::kPreBall
         : name == "pre_box" ? Mask::kPreBox
         : name == "post"    ? Mask::kPost
                             : Mask::kNone;
}

FilterShape filter_shape(const Parameters &options) {
  return {options.word("filter") == "none" ? 0 : options.real("filter_strength"),
          options.real("filter_order"), options.real("filter_cutoff")};
}

// No pair reaches beyond the ball's sums, and the built-in kernels may vanish at k = 0.
std::unique_ptr<Nodes> make_nodes(const SpectralProblem &problem) {
  const Mask mask = problem.mask;
  const Medium &medium = problem.medium;
  const bool bounded = mask.kind() == Mask::kPreBall && mask.sum_reach() < problem.grid.half();
  const bool origin_idle =
      !medium.calls_host && (!medium.kernel.separable() || medium.leg(0).factor == 0);
  return make_uniform_nodes(
      problem, [mask](Point j) { return mask.contains(j); },
      [&](Point j) {
        return j.norm2() == 0 ? origin_idle
                              : bounded && j.norm2() > mask.sum_norm2(problem.grid.dim());
      });
}

// sin(MΔ)/Δ is sampled once a node, so it turns to noise where MΔ jumps by π between neighbours.
// The jump is taken at a third of the radius, halfway through the default mask.
std::string broadening_doubts(const SpectralProblem &problem) {
  const double h = problem.grid.spacing();
  const double k = std::floor(static_cast<double>(problem.grid.half()) / 3) * h;
  const auto &omega = problem.medium.dispersion.omega;
  const double spacing = std::abs(omega(k + h) - omega(k));
  if (problem.s_max * spacing <= kPi) return "";
  return concat("s_max = ", problem.s_max, " broadens resonances by less than this grid resolves, ",
                "whose frequencies are ", rounded(spacing),
                " apart, so Q is noisy; lower s_max to ", rounded(3 / spacing),
                ", or raise points\n");
}

}  // namespace

SpectralProblem::SpectralProblem(const Context &context)
    : Problem(context),
      mask(mask_kind(options.word("dealias")), options.real("dealias_fraction"), grid),
      s_max(options.real("s_max")) {}

Discretisation spectral_scheme(const Context &context) {
  std::optional<SpectralProblem> made;
  context.ranks.together([&] { made.emplace(context); });
  const SpectralProblem &problem = made.value();
  const Route &route = choose_route(
      problem, problem.other_bytes() + Filter::estimate_bytes(problem.grid, problem.team));
  Discretisation parts;
  context.ranks.together([&] {
    parts.collision = route.make(problem);
    parts.model.nodes = make_nodes(problem);
    parts.model.doubts = [text = broadening_doubts(problem)](const Nodes &, const double *) {
      return text;
    };
    if (const FilterShape shape = filter_shape(problem.options);
        Filter::acts(shape, problem.mask)) {
      parts.after_step = std::make_unique<Filter>(problem.grid, problem.mask, shape, problem.team);
    }
  });
  parts.model.method = route.name;
  parts.model.simd = problem.simd;
  parts.model.couplings = {{"strength", problem.medium.kernel.strength}};
  return parts;
}

}  // namespace wk
