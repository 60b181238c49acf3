// The spectral operator as a quadrature in s of convolutions.
//
// At each node s, with u = ω^ρ exp(isω), e = conj(u) on legs 2 and 3, and a = e f:
//
//   Q += weight h^d/π Re[u (a∗a - f1 e∗(2a + Ce)) - 2e (f (u⋆a - (u f1)⋆e) - (u f1)⋆(a + Ce))]
//
// That is four forward and four backward transforms. The linewidth is the part of -Q that
// multiplies f1 or f.
#include <array>

#include "schemes/spectral/convolution/padded_fft.hpp"
#include "schemes/spectral/convolution/quadrature.hpp"
#include "schemes/spectral/routes.hpp"
#include "support/error.hpp"

namespace wk {
namespace {

constexpr double kMostNodes = 20000;

struct Geometry {
  explicit Geometry(const SpectralProblem &problem) {
    const Index reach = problem.mask.leg_reach();
    const Index last = std::min(reach, problem.grid.half() - 1);
    legs = {-reach, reach + last + 1};
    sums = {-2 * reach, 2 * legs.count - 1};
    kept = problem.mask.acts_on_pairs() ? Extent{-reach, reach + std::min(reach, sums.last()) + 1}
                                        : sums;
    length = fast_fft_length(sums.count);
  }

  Extent legs, sums;  // of legs 2 and 3, and of leg 1
  Extent kept;        // where f1 is not masked
  Index length;       // of the padded grid
};

// A bound on |Δ|, from ω at increasing moduli. A triad's longer small leg is at least half of k1.
double largest_mismatch(const SpectralProblem &problem) {
  constexpr int kSamples = 4096;
  const double top = problem.grid.spacing() *
                     std::sqrt(static_cast<double>(problem.mask.sum_norm2(problem.grid.dim())));
  std::vector<double> omega(kSamples + 1);
  for (int i = 0; i <= kSamples; ++i)
    omega[i] = problem.medium.dispersion.omega(top * i / kSamples);
  std::vector<double> least_above = omega;
  for (int i = kSamples; i > 0; --i) least_above[i - 1] = std::min(omega[i - 1], least_above[i]);
  double bound =
      2 * *std::max_element(omega.begin(), omega.begin() + kSamples / 2 + 1) - least_above[0];
  for (int i = 0; i <= kSamples; ++i)
    bound = std::max(bound, omega[i] - least_above[i / 2] - least_above[0]);
  return bound;
}

double node_count(const SpectralProblem &problem) {
  return quadrature_size(problem.s_max * largest_mismatch(problem));
}

class Convolution : public OneTerm {
 public:
  explicit Convolution(const SpectralProblem &problem)
      : OneTerm(problem.grid.size()),
        grid_(problem.grid),
        team_(problem.team),
        c_(problem.medium.c),
        shape_(problem),
        fft_(grid_, shape_.length),
        arrays_{fft_.make_array(shape_.legs), fft_.make_array(shape_.legs),
                fft_.make_array(shape_.sums), fft_.make_array(shape_.kept)},
        workers_(team_.size(), Worker{fft_.make_scratch(),
                                      Buffer<Complex>(12 * PaddedFft::kBundle * shape_.length)}),
        side_(1 - shape_.sums.first),
        sums_(static_cast<size_t>(grid_.volume(shape_.sums.count))) {
    tabulate_moduli(problem);
    const auto count = static_cast<Index>(node_count(problem));
    const double scale =
        problem.medium.kernel.strength * grid_.cell() / kPi / grid_.volume(shape_.length);
    for (Index i = 0; i < count; ++i) {
      if (!problem.ranks.owns(i)) continue;
      nodes_.push_back(quadrature_node(i, count, problem.s_max));
      nodes_.back().weight *= scale;
    }
    for (Index j = shape_.sums.first; j <= shape_.sums.last(); ++j) {
      wrapped_.push_back(modulo(j + grid_.half(), grid_.points()));
    }
    for (Index bundle = 0; bundle < fft_.bundles(); ++bundle) {
      if (bundle <= fft_.mirror_bundle(bundle)) leaders_.push_back(bundle);
    }
  }

  // Its tables are smaller than its work arrays, so they are copied.
  std::unique_ptr<Collision> fork(const Team &team) const override {
    auto copy = std::make_unique<Convolution>(*this);
    copy->team_ = team;
    copy->workers_.resize(team.size(), workers_[0]);
    return copy;
  }

  void gain(const double *f, double *q) override { integrate(f, false, q); }
  void loss_rates(const double *f, double *rate) override { integrate(f, true, rate); }

  Usage usage() const override {
    Index work = bytes_of(sums_, phases_);
    for (const auto &array : arrays_) work += bytes_of(array.data);
    for (const auto &[scratch, spectra] : workers_) {
      work += bytes_of(scratch.lines, scratch.slab, scratch.spectra, spectra);
    }
    return {bytes_of(nodes_, slots_, legs_), work, 0};
  }

 private:
  struct Worker {
    PaddedFft::Scratch scratch;
    Buffer<Complex> spectra;  // of four roles each: a bundle, its mirror, and the products
  };
  struct Slab {
    Index z;
    const double *f;
    PaddedFft::Scratch &scratch;
  };
  // Each array holds one factor on the way in, and one product on the way out.
  enum Role { kA, kE, kU, kUf };

  // u depends on ‖j‖ alone, so it is evaluated once per distinct modulus.
  void tabulate_moduli(const SpectralProblem &problem) {
    std::vector<std::int32_t> slot_of(problem.mask.sum_norm2(grid_.dim()) + 1, -1);
    slots_.reserve(static_cast<size_t>(grid_.volume(side_)));
    for (Index row = 0; row < side_ * grid_.depth(side_); ++row) {
      for (Point j{0, row % grid_.depth(side_), row / grid_.depth(side_)}; j.x < side_; ++j.x) {
        std::int32_t &slot = slot_of[j.norm2()];
        if (slot < 0) {
          slot = static_cast<std::int32_t>(legs_.size());
          legs_.push_back(
              problem.medium.leg(grid_.spacing() * std::sqrt(static_cast<double>(j.norm2()))));
        }
        slots_.push_back(slot);
      }
    }
    legs_.shrink_to_fit();
    phases_.resize(legs_.size());
    const Leg &one = *std::max_element(
        legs_.begin(), legs_.end(), [](const Leg &a, const Leg &b) { return a.factor < b.factor; });
    const Leg half = problem.medium.leg(one.k / 2);
    checked_weight(grid_.cell() * problem.s_max * problem.medium.kernel(one, half, half), one, half,
                   half);
  }

  // Calls visit(place in a padded line, u, f, running sum) along the row (y, z).
  template <class Visit>
  void for_each_x(Extent extent, Index y, const Slab &slab, const Visit &visit) {
    const Index origin = -shape_.sums.first;
    const std::int32_t *slots =
        &slots_[side_ * (std::abs(y) + grid_.depth(side_) * std::abs(slab.z))];
    const Complex *phases = phases_.data();
    const double *f = slab.f + grid_.index({-grid_.half(), y, slab.z});
    const Index *wrapped = &wrapped_[origin];
    double *sums = &sums_[sum_row(y, slab.z) + origin];
    const Index length = fft_.length();
    for (Index x = extent.first; x < 0; ++x)
      visit(x + length, phases[slots[-x]], f[wrapped[x]], sums[x]);
    for (Index x = 0; x <= extent.last(); ++x) visit(x, phases[slots[x]], f[wrapped[x]], sums[x]);
  }

  Index sum_row(Index y, Index z) const {
    const Extent all = shape_.sums;
    return all.count * (grid_.along_y(y - all.first) + grid_.depth(all.count) * (z - all.first));
  }

  // Calls visit(slab) for each z of leg 1. Middle slabs cost more, so threads take turns.
  template <class Visit>
  void for_each_slab(const double *f, const Visit &visit) {
    constexpr Index kTurn = 8;
    const Extent all = shape_.sums;
    const int parts = team_.parts_for(static_cast<double>(sums_.size()), Team::kElementGrain / 4.0);
    team_.run(parts, [&](int part) {
      for (Index i = 0; i < all.count; ++i) {
        if (i / kTurn % parts == part) visit(Slab{all.first + i, f, workers_[part].scratch});
      }
    });
  }

  template <class Value>
  void forward(Role role, const Slab &slab, const Value &value) {
    const Extent extent = arrays_[role].extent;
    if (!extent.holds(slab.z)) return;
    fft_.forward_slab(slab.z, arrays_[role], slab.scratch, [&](Index y, Complex *line) {
      for_each_x(extent, y, slab,
                 [&](Index at, Complex u, double f, double &) { line[at] = value(u, f); });
    });
  }

  // Adds scale(f) · Re[u · product] to the sums, or on legs 2 and 3 scale(f) · Re[e · product].
  template <class Scale>
  void backward(Role role, const Slab &slab, const Scale &scale) {
    const Extent extent = arrays_[role].extent;
    if (!extent.holds(slab.z)) return;
    const double sign = role == kA || role == kE ? 1 : -1;
    fft_.backward_slab(slab.z, arrays_[role], slab.scratch, [&](Index y, const Complex *line) {
      for_each_x(extent, y, slab, [=](Index at, Complex u, double f, double &sum) {
        sum += scale(f) * (u.real() * line[at].real() + sign * u.imag() * line[at].imag());
      });
    });
  }

  // Replaces the four factors of a bundle and of its mirror by the four products.
  void multiply(Index bundle, Worker &worker) {
    const Index length = fft_.length();
    const Index size = PaddedFft::kBundle * length;
    const std::array<Index, 2> pair{bundle, fft_.mirror_bundle(bundle)};
    const int sides = pair[0] == pair[1] ? 1 : 2;
    const auto spectra = [&](Index set, Index role) {
      return &worker.spectra[(4 * set + role) * size];
    };
    for (int side = 0; side < sides; ++side) {
      for (const Role role : {kA, kE, kU, kUf}) {
        fft_.forward_columns(pair[side], arrays_[role], worker.scratch, spectra(side, role));
      }
    }
    for (int side = 0; side < sides; ++side) {
      for (Index column = 0; column < PaddedFft::kBundle; ++column) {
        const Complex *mirror =
            spectra(sides - 1 - side, 0) + fft_.mirror_column(bundle, column) * length;
        multiply_column(spectra(side, 0) + column * length, mirror,
                        spectra(2, 0) + column * length);
      }
      for (const Role role : {kA, kE, kU, kUf}) {
        fft_.backward_columns(pair[side], spectra(2, role), worker.scratch, arrays_[role]);
      }
    }
  }

  // The transform of x∗y is x̂(n) ŷ(n), and that of x⋆y is x̂(n) ŷ(-n).
  void multiply_column(const Complex *own, const Complex *mirror,
                       Complex *__restrict product) const {
    const Index length = fft_.length();
    const Index size = PaddedFft::kBundle * length;
    const auto one_mode = [&, c = c_](Index n, Index minus_n) {
      const Complex a = own[kA * size + n];
      const Complex e = own[kE * size + n];
      const Complex uf = own[kUf * size + n];
      const Complex a_minus = mirror[kA * size + minus_n];
      const Complex e_minus = mirror[kE * size + minus_n];
      product[kA * size + n] = times(own[kU * size + n], a_minus) - times(uf, e_minus);
      product[kE * size + n] = times(uf, a_minus + c * e_minus);
      product[kU * size + n] = times(a, a);
      product[kUf * size + n] = times(e, 2.0 * a + c * e);
    };
    one_mode(0, 0);
    for (Index n = 1; n < length; ++n) one_mode(n, length - n);
  }

  void add_node(QuadratureNode node, const double *f, bool linewidth) {
    team_.split(static_cast<Index>(legs_.size()), 256, [&](Index i, int) {
      phases_[i] = std::polar(legs_[i].factor, node.s * legs_[i].omega);
    });
    for_each_slab(f, [&](const Slab &slab) {
      forward(kA, slab, [](Complex u, double fj) { return std::conj(u) * fj; });
      forward(kE, slab, [](Complex u, double) { return std::conj(u); });
      forward(kU, slab, [](Complex u, double) { return u; });
      forward(kUf, slab, [](Complex u, double fj) { return u * fj; });
    });
    team_.split(static_cast<Index>(leaders_.size()), Team::kElementGrain / 16 / fft_.length(),
                [&](Index i, int part) { multiply(leaders_[i], workers_[part]); });
    for_each_slab(f, [&, w = node.weight](const Slab &slab) {
      backward(kA, slab, [=](double fj) { return 2 * w * (linewidth ? 1 : -fj); });
      backward(kUf, slab, [=](double fj) { return w * (linewidth ? 1 : -fj); });
      if (linewidth) return;
      backward(kE, slab, [=](double) { return 2 * w; });
      backward(kU, slab, [=](double) { return w; });
    });
  }

  void integrate(const double *f, bool linewidth, double *result) {
    std::fill(sums_.begin(), sums_.end(), 0.0);
    for (const QuadratureNode node : nodes_) add_node(node, f, linewidth);

    std::fill_n(result, grid_.size(), 0.0);
    const Extent all = shape_.sums;
    for (Index z = all.first; z <= all.last(); ++z) {
      for (Index y = grid_.along_y(all.first); y <= grid_.along_y(all.last()); ++y) {
        double *row = result + grid_.index({-grid_.half(), y, z});
        for (Index i = 0; i < all.count; ++i) row[wrapped_[i]] += sums_[sum_row(y, z) + i];
      }
    }
  }

  Grid grid_;
  Team team_;
  double c_;
  Geometry shape_;
  PaddedFft fft_;
  std::array<PaddedFft::Array, 4> arrays_;
  std::vector<Worker> workers_;
  Index side_;  // of the quadrant that slots_ covers
  Field sums_;
  std::vector<QuadratureNode> nodes_;
  std::vector<std::int32_t> slots_;
  std::vector<Leg> legs_;
  Buffer<Complex> phases_;
  std::vector<Index> wrapped_;  // the grid position of each j of leg 1 along an axis
  std::vector<Index> leaders_;  // one bundle of each mirror pair
};

std::string obstacle(const SpectralProblem &problem) {
  if (problem.mask.kind() == Mask::kPreBall) {
    return "the joint ball of dealias = pre_ball does not factor into one mask per leg; set "
           "dealias = pre_box, post or none";
  }
  if (!problem.medium.kernel.separable()) {
    return "this kernel does not factor into one function per leg; set kernel = power, or "
           "method = pair_sum";
  }
  if (const double count = node_count(problem); !(count <= kMostNodes)) {
    return concat("it would need ", count, " quadrature nodes, more than ", kMostNodes,
                  "; lower s_max or radius, or set method = pair_sum");
  }
  return "";
}

Estimate estimate_convolution(const SpectralProblem &problem) {
  const Grid &grid = problem.grid;
  const Geometry shape(problem);
  const auto length = static_cast<double>(shape.length);
  const double padded = grid.volume(shape.length);
  const auto slabs =
      static_cast<double>(2 * shape.legs.count + shape.sums.count + shape.kept.count + 4);
  const double arrays = 16 * padded / length * slabs + 8 * grid.volume(shape.sums.count);
  const double tables = 4 * grid.volume(1 - shape.sums.first) +
                        28 * static_cast<double>(problem.mask.sum_norm2(grid.dim()) + 1);
  const double workers = 16.0 * problem.team.size() * (1.1 * padded / length + 57 * length);
  const double nodes = std::ceil(node_count(problem) / static_cast<double>(problem.ranks.size()));
  return {arrays + tables + workers + 16 * nodes, nodes * padded * std::log2(padded) * 4.2};
}

}  // namespace

const Route kConvolutionRoute{"convolution", obstacle, estimate_convolution,
                              make_collision<Convolution>};

}  // namespace wk
