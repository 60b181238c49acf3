#include "schemes/logarithmic/quartets/quartet_term.hpp"

#include "schemes/logarithmic/quartets/condensation.hpp"
#include "schemes/logarithmic/quartets/quartets.hpp"
#include "schemes/logarithmic/quartets/resolution.hpp"

namespace wk {
namespace {

// A thread is worth its start for this many vectors, and its own matrix for this many per entry.
constexpr double kLeastPartVectors = 6000;
constexpr double kLeastVectorsPerEntry = 0.25;

constexpr const char *kNoQuartets =
    "the medium has no resonant quartets between k_min and k_max at which K4 is above 0; check the "
    "quartet kernel, or raise points";

// Where the kernels keep the Jacobian. With nodes in the lanes it is stored by diagonals.
struct MatrixShape {
  MatrixShape(Index nodes, Index lanes) {
    const Index margin = lanes == 1 ? kQuartetMargin : 2;
    const Index side = (nodes + 2 * margin) | 1;  // odd, to use all the sets of a cache
    row_step = lanes == 1 ? -side : lanes;
    column_step = lanes == 1 ? side + 1 : side * lanes;
    origin = (lanes == 1 ? side * side : 0) + margin * (row_step + column_step);
    size = side * side * (lanes == 1 ? 2 : lanes);
  }

  Index row_step, column_step, origin, size;
};

// One f in each lane.
struct Spectrum {
  Spectrum(Index nodes, int lanes) : values(nodes, lanes), floor(nodes, lanes) {}

  Index bytes() const { return values.bytes() + floor.bytes(); }

  Padded values, floor;
};

// Runs the kernels for `lanes` fields at once, and turns their action into the terms' energy.
class Sweeper {
 public:
  Sweeper(std::shared_ptr<const Quartets> quartets, const Team &team, int lanes)
      : quartets_(std::move(quartets)),
        team_(team),
        size_(quartets_->size()),
        lanes_(lanes),
        shape_(size_, lanes) {
    const double grain = kLeastPartVectors + kLeastVectorsPerEntry * std::pow(size_, 2);
    for (auto &jobs :
         quartets_->split(team.size() > 1 ? team.parts_for(quartets_->vectors(), grain) : 1)) {
      parts_.push_back({std::move(jobs),
                        Padded(size_, lanes),
                        Field(scratch_size(size_, quartets_->kernels.lanes), 0.0),
                        {}});
    }
  }

  static double estimate_bytes(Index nodes, int lanes, const Team &team) {
    const double parts =
        team.parts_for(static_cast<double>(nodes) / 6 / lanes, kLeastVectorsPerEntry);
    // One more matrix holds the quartets' part while the triads' is corrected.
    return 8 * std::pow(nodes, 2) + 8 * parts *
                                        static_cast<double>(MatrixShape(nodes, 1).size +
                                                            scratch_size(nodes, lanes) + 8 * nodes);
  }

  const std::shared_ptr<const Quartets> &quartets() const { return quartets_; }

  // From e, or a change of it.
  void load(const double *e, Spectrum &field) const {
    if (quartets_->order == 2) set_floor(e, field.floor.data());
    double *f = field.values.data();
    for (Index i = 0; i < size_; ++i) {
      for (Index at = i * lanes_; at < (i + 1) * lanes_; ++at) f[at] = e[at] / quartets_->omega[i];
    }
    for (const GhostNode &ghost : quartets_->ghosts) {
      std::fill_n(f + ghost.node * lanes_, lanes_, 0.0);
      for (Index l = 0; l < GhostNode::kWidth; ++l)
        add_scaled(ghost.read[l], f + (ghost.first + l) * lanes_, f + ghost.node * lanes_);
    }
  }

  void add(QuartetSum sum, const Spectrum &f, const double *change, const double *factors,
           double *result) {
    run(sum, f, change, [](Part &part) {
      part.sums.clear();
      return part.sums.data();
    });
    for (Part &part : parts_) {
      double *sums = part.sums.data();
      fold(sums, lanes_, &GhostNode::give);
      for (Index i = 0; i < size_; ++i) {
        for (Index lane = 0, at = i * lanes_; lane < lanes_; ++lane, ++at)
          result[at] += factors[lane] * (quartets_->omega[i] * sums[at]);
      }
    }
  }

  // Each entry of the result has a value for each lane.
  void add_jacobian(const Spectrum &f, const double *factors, const BandView &result) {
    run(kQuartetJacobian, f, nullptr, [&](Part &part) {
      part.matrix.assign(shape_.size, 0.0);
      return part.matrix.data() + shape_.origin;
    });
    Field &total = parts_[0].matrix;
    if (parts_.size() > 1) {
      team_.ranges(shape_.size, Team::kElementGrain, [&](Index first, Index last, int) {
        for (size_t part = 1; part < parts_.size(); ++part) {
          for (Index i = first; i < last; ++i) total[i] += parts_[part].matrix[i];
        }
      });
    }
    double *matrix = total.data() + shape_.origin;
    for (Index j = -2; j < size_ + 2; ++j)
      fold(matrix + j * shape_.column_step, shape_.row_step, &GhostNode::give);
    for (Index i = 0; i < size_; ++i)
      fold(matrix + i * shape_.row_step, shape_.column_step, &GhostNode::read);
    const Field &omega = quartets_->omega;
    for (Index j = 0; j < size_; ++j) {
      const double per_omega = 1 / omega[j];
      const Index first = result.first_row(j);
      double *to = result.data + j * result.pitch() * lanes_;
      for (Index i = first, end = result.end_row(j); i < end; ++i, to += lanes_) {
        const double *from = matrix + (i * shape_.row_step + j * shape_.column_step);
        const double unit = omega[i] * per_omega;
        for (int lane = 0; lane < lanes_; ++lane) to[lane] += factors[lane] * (unit * from[lane]);
      }
    }
  }

  Index bytes() const {
    Index total = 0;
    for (const Part &part : parts_)
      total += part.sums.bytes() + bytes_of(part.jobs, part.scratch, part.matrix);
    return total;
  }

 private:
  struct Part {
    std::vector<QuartetJob> jobs;
    Padded sums;
    Field scratch, matrix;
  };

  static Index scratch_size(Index nodes, int lanes) { return nodes * kQuartetScratch * lanes; }

  // A mean that stayed nonlinear in a tail below the steps' tolerance would stall them. The
  // Jacobian takes the floor as fixed, which is right to the floor's own small share.
  void set_floor(const double *e, double *floor) const {
    const Nodes &nodes = quartets_->nodes;
    for (int lane = 0; lane < lanes_; ++lane) {
      double energy = 0;
      double peak = 0;
      for (Index i = 0; i < size_; ++i) {
        energy += nodes.volume(i) * std::abs(e[i * lanes_ + lane]);
        peak = std::max(peak, e[i * lanes_ + lane] / nodes.omega[i]);
      }
      for (Index i = 0; i < size_; ++i) {
        floor[i * lanes_ + lane] =
            quartets_->floor.depth(energy / (nodes.volume(i) * nodes.omega[i]), peak);
      }
    }
  }

  void add_scaled(double factor, const double *from, double *to) const {
    for (int lane = 0; lane < lanes_; ++lane) to[lane] += factor * from[lane];
  }

  // Hands the ghosts' values to the grid's nodes.
  void fold(double *values, Index step, std::array<double, 6> GhostNode::*weights) const {
    for (const GhostNode &ghost : quartets_->ghosts) {
      for (Index l = 0; l < GhostNode::kWidth; ++l)
        add_scaled((ghost.*weights)[l], values + ghost.node * step,
                   values + (ghost.first + l) * step);
    }
  }

  // sums(part) clears and gives that part's sums.
  template <class Sums>
  void run(QuartetSum sum, const Spectrum &f, const double *change, const Sums &sums) {
    const QuartetKernels &kernels = quartets_->kernels;
    const int sixth = quartets_->order == 6 ? 1 : 0;
    const auto kernel = lanes_ == 1 ? kernels.one_f[sixth][sum] : kernels.many_f[sixth][sum];
    team_.run(static_cast<int>(parts_.size()), [&](int index) {
      Part &part = parts_[index];
      QuartetView view = quartets_->view();
      view.f = f.values.data();
      view.floor = f.floor.data();
      view.change = change;
      view.sums = sums(part);
      view.row_step = shape_.row_step;
      view.column_step = shape_.column_step;
      view.scratch = part.scratch.data();
      kernel(part.jobs.data(), part.jobs.data() + part.jobs.size(), view);
    });
  }

  std::shared_ptr<const Quartets> quartets_;
  Team team_;
  Index size_;
  int lanes_;
  MatrixShape shape_;
  std::vector<Part> parts_;
};

class QuartetLanes final : public TermLanes {
 public:
  explicit QuartetLanes(const std::shared_ptr<const Quartets> &quartets)
      : lanes_(quartets->kernels.lanes),
        sweeper_(quartets, Team(1, false), lanes_),
        f_(quartets->size(), lanes_) {}

  int lanes() const override { return lanes_; }

  void add_gain(const double *e, const double *factors, double *gain) override {
    sweeper_.load(e, f_);
    sweeper_.add(kQuartetGain, f_, nullptr, factors, gain);
  }

  void add_loss_rates(const double *e, const double *factors, double *rates) override {
    sweeper_.load(e, f_);
    sweeper_.add(kQuartetLossRates, f_, nullptr, factors, rates);
  }

  void add_jacobian(const double *e, const double *factors, double *gain, double *matrix) override {
    add_gain(e, factors, gain);
    const Index size = sweeper_.quartets()->size();
    sweeper_.add_jacobian(f_, factors, {matrix, size, size});
  }

  Index bytes() const override { return sweeper_.bytes() + f_.bytes(); }

 private:
  int lanes_;
  Sweeper sweeper_;
  Spectrum f_;
};

class QuartetTerm final : public Term {
 public:
  QuartetTerm(const std::shared_ptr<const Quartets> &quartets, const Team &team)
      : sweeper_(quartets, team, 1), latest_(quartets->size(), 1), base_(latest_) {}

  std::unique_ptr<Term> fork(const Team &team) const override {
    return std::make_unique<QuartetTerm>(sweeper_.quartets(), team);
  }

  std::unique_ptr<TermLanes> fork_lanes() const override {
    if (sweeper_.quartets()->kernels.lanes == 1) return nullptr;
    return std::make_unique<QuartetLanes>(sweeper_.quartets());
  }

  void add_gain(const double *e, double factor, double *gain) override {
    sweeper_.load(e, latest_);
    sweeper_.add(kQuartetGain, latest_, nullptr, &factor, gain);
  }

  void add_loss_rates(const double *e, double factor, double *rates) override {
    sweeper_.load(e, latest_);
    sweeper_.add(kQuartetLossRates, latest_, nullptr, &factor, rates);
  }

  void linearise(const double *e) override { sweeper_.load(e, base_); }

  void add_tangent(const double *change, double factor, double *gain) override {
    sweeper_.load(change, latest_);
    sweeper_.add(kQuartetTangent, base_, latest_.values.data(), &factor, gain);
  }

  void add_jacobian(double factor, const BandView &matrix) override {
    sweeper_.add_jacobian(base_, &factor, matrix);
  }

  Collision::Usage usage() const override {
    const Quartets &quartets = *sweeper_.quartets();
    return {quartets.bytes(), sweeper_.bytes() + 2 * base_.bytes(), 0, quartets.count()};
  }

 private:
  Sweeper sweeper_;
  Spectrum latest_, base_;
};

}  // namespace

std::unique_ptr<Term> make_quartet_term(const LogProblem &problem, const Nodes &nodes, Simd simd,
                                        bool plain, double other_bytes) {
  const QuartetKernels &kernels =
      plain ? kPlainQuartetKernels : WK_PICK_KERNELS(simd, QuartetKernels);
  const double work_bytes = Sweeper::estimate_bytes(nodes.size(), kernels.lanes, problem.team);
  return std::make_unique<QuartetTerm>(
      std::make_shared<const Quartets>(problem, nodes, kernels, other_bytes + work_bytes),
      problem.team);
}

void describe_quartets(const Context &context, const Term &term, Model &model) {
  const bool resonant = context.ranks.any(term.usage().quartets > 0);
  Invariant action = Invariant::action(*model.nodes);
  if (!model.couplings.empty()) action.broken_by = 0;
  model.invariants.push_back(action);
  model.breakdown = [&nodes = *model.nodes, own = model.couplings.size(), action](
                        const double *f, const Strengths &strengths, bool steady) {
    return strengths[own] == 0 ? ""
                               : condensation_end(nodes, f, !steady && !action.holds(strengths));
  };
  model.couplings.push_back(
      {"strength4", context.medium.quartet_kernel.strength, resonant ? "" : kNoQuartets});
  // Triads hold μ at 0, and second order keeps every Bose-Einstein state.
  const bool drifts =
      model.couplings.size() == 1 && context.medium.c != 0 && LogGrid(context.options).order == 6;
  model.doubts = [others = model.doubts, drifts](const Nodes &nodes, const double *f) {
    return others(nodes, f) + condensation_doubts(nodes, f) + slow_wave_doubts(nodes, f) +
           (drifts ? degeneracy_doubts(nodes, f) : "");
  };
}

}  // namespace wk
