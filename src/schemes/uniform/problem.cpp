#include "schemes/uniform/problem.hpp"

#include "model/invariance.hpp"
#include "schemes/uniform/fourier.hpp"
#include "schemes/uniform/lanes/kernels.hpp"

namespace wk {
namespace {

// A shell holds the nodes whose ‖j‖ rounds to the same integer.
Index shell_of(Point j) { return std::lround(std::sqrt(static_cast<double>(j.norm2()))); }

std::vector<double> multiples(double spacing, Index first, Index count) {
  std::vector<double> values(count);
  for (Index i = 0; i < count; ++i) values[i] = spacing * static_cast<double>(first + i);
  return values;
}

Simd checked_simd(const Parameters &options) {
  if (options.word("simd") != "reference") return choose_simd(options.word("simd"));
  fail(WK_ERR_CONFLICT,
       "simd = reference is a loop of the log grids; on this one, set method = direct");
}

class UniformNodes : public Nodes {
 public:
  UniformNodes(const Problem &problem, std::function<bool(Point)> has_entropy,
               const std::function<bool(Point)> &is_idle)
      : grid_(problem.grid),
        cell_(grid_.cell()),
        fourier_(grid_),
        has_entropy_(std::move(has_entropy)) {
    const double h = grid_.spacing();
    omega.resize(grid_.size());
    idle.resize(grid_.size());
    std::vector<double> by_norm2(grid_.dim() * grid_.half() * grid_.half() + 1, -1);
    grid_.for_each([&](Index i, Point j) {
      double &known = by_norm2[j.norm2()];
      if (known < 0) {
        known = problem.medium.dispersion.omega(h * std::sqrt(static_cast<double>(j.norm2())));
      }
      omega[i] = known;
      idle[i] = is_idle(j) ? 1 : 0;
    });
    axes.assign(grid_.dim(), multiples(h, -grid_.half(), grid_.points()));
    axis_names = grid_.dim() == 3 ? "kx ky kz" : "kx ky";
    const Index count = shell_of(grid_.point(0)) + 1;
    shells = {{multiples(h, 0, count), std::vector<double>(count, h)}};
  }

  Vector wave_vector(Index node) const override {
    const Point j = grid_.point(node);
    const auto k = [&](Index i) { return grid_.spacing() * static_cast<double>(i); };
    return grid_.dim() == 3 ? Vector{k(j.x), k(j.y), k(j.z)} : Vector{k(j.x), k(j.z), 0};
  }
  double volume(Index /*node*/) const override { return cell_; }
  Index shell(Index /*family*/, Index node) const override { return shell_of(grid_.point(node)); }
  std::string describe(Index node) const override { return grid_.describe(grid_.point(node)); }
  bool has_entropy(Index node) const override { return has_entropy_(grid_.point(node)); }
  const Transform *transform() const override { return &fourier_; }

 private:
  Grid grid_;
  double cell_;
  Fourier fourier_;
  std::function<bool(Point)> has_entropy_;
};

}  // namespace

Problem::Problem(const Context &context)
    : Context(context),
      grid(static_cast<int>(options.integer("dim")), options.integer("points"),
           options.real("radius")),
      simd(checked_simd(options)),
      kernels(&WK_PICK_KERNELS(simd, Kernels)) {
  if (grid.points() % 2 != 0) fail(WK_ERR_VALUE, odd_points(grid.points()));
  if (options.word("integrator") == "rosenbrock") {
    fail(WK_ERR_CONFLICT,
         "integrator = rosenbrock needs the Jacobian of a log grid; set integrator = rkc, or "
         "change grid");
  }
  medium = fitted_to({"uniform", Invariance::kIsotropic, grid.dim(), grid.spacing(), grid.radius()},
                     medium);
}

std::string Problem::size_text() const {
  return concat(" with points = ", grid.points(), " in ", grid.dim(), "D");
}

std::unique_ptr<Nodes> make_uniform_nodes(const Problem &problem,
                                          std::function<bool(Point)> has_entropy,
                                          const std::function<bool(Point)> &idle) {
  auto nodes = std::make_unique<UniformNodes>(problem, std::move(has_entropy), idle);
  nodes->velocity = Velocities(*nodes, problem.medium);
  return nodes;
}

}  // namespace wk
