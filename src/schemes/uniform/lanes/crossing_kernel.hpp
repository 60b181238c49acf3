// The inner loop of the conservative scheme. Only kernels.cpp includes this.
//
// It works with ν = 1/f, in which B = (ν1 - ν2 - ν3 - C ν2 ν3) / (ν1 ν2 ν3): one division.
#pragma once

#include "schemes/uniform/lanes/kernels.hpp"
#include "schemes/uniform/lanes/node.hpp"

namespace wk {
namespace {

template <class T>
struct Legs {
  T two, three;
};

WK_INLINE Legs<Fraction> nu_from_mu(Legs<Vec> mu) {
  return {exp2_minus_one(mu.two), exp2_minus_one(mu.three)};
}

// One edge's crossings, cut into stages that a loop can overlap. Leg 2 lies between the nodes a
// and b, and leg 3 between j1 - a and j1 - b.
template <int kFields>
class Edge {
 public:
  WK_INLINE Edge(EdgeRun run, const std::int32_t *node1, const Crossing *crossings,
                 Node<kFields> *nodes)
      : a_(nodes[run.node_a]),
        b_(nodes[run.node_b]),
        run_(run),
        node1_(node1),
        crossings_(crossings),
        nodes_(nodes),
        minus_a_(opaque(nodes - run.node_a)),
        minus_b_(opaque(nodes - run.node_b)) {}

  // Stages that run ahead repeat the last crossing.
  WK_INLINE std::ptrdiff_t clamp(std::ptrdiff_t i) const {
    return i < run_.count ? i : run_.count - 1;
  }

  WK_INLINE Legs<Vec> interpolate(std::ptrdiff_t i, int field) const {
    const Vec r = load_splat(crossings_[i].r);
    const Vec s = 1 - r;
    return {mul_add(r, b_.field[field], s * a_.field[field]),
            mul_add(r, minus_b_[node1_[i]].field[field], s * minus_a_[node1_[i]].field[field])};
  }

  // The cap on f: ν is at least a quarter of its linear interpolant.
  WK_INLINE Legs<Fraction> cap(std::ptrdiff_t i, Legs<Fraction> nu) const {
    const Legs<Vec> linear = interpolate(i, 0);
    return {{larger(nu.two.top, 0.25 * linear.two * nu.two.bottom), nu.two.bottom},
            {larger(nu.three.top, 0.25 * linear.three * nu.three.bottom), nu.three.bottom}};
  }

  // g = w B for C = 0.
  WK_INLINE Fraction wave_term(std::ptrdiff_t i) const {
    const Legs<Vec> nu = interpolate(i, 0);
    const Vec nu1 = nodes_[node1_[i]].field[0];
    return {load_splat(crossings_[i].weight) * (nu1 - nu.two - nu.three), nu1 * nu.two * nu.three};
  }

  // g = w B for C = 1, from ν before the cap.
  WK_INLINE Fraction quantum_term(std::ptrdiff_t i, Legs<Fraction> uncapped) const {
    const auto [two, three] = cap(i, uncapped);
    const Vec nu1 = nodes_[node1_[i]].field[0];
    const Vec excess = mul_add(nu1, two.bottom, -two.top);
    return {load_splat(crossings_[i].weight) *
                mul_add(excess, three.bottom, -three.top * (two.top + two.bottom)),
            nu1 * two.top * three.top};
  }

  // Adds to leg 1, and takes from the two ends of legs 2 and 3.
  WK_INLINE void deposit(std::ptrdiff_t i, Vec one, Legs<Vec> taken) {
    fetch_ahead(node1_ + i);
    fetch_ahead(crossings_ + i);
    const std::ptrdiff_t j1 = node1_[i];
    const Vec r = load_splat(crossings_[i].r);
    const Legs<Vec> far{r * taken.two, r * taken.three};
    nodes_[j1].sum += one;
    minus_a_[j1].sum -= taken.three - far.three;
    minus_b_[j1].sum -= far.three;
    from_a_ += taken.two - far.two;
    from_b_ += far.two;
  }

  WK_INLINE void add_linewidth(std::ptrdiff_t i) {
    Legs<Vec> f = interpolate(i, kFields - 1);
    if constexpr (kFields == 1) {
      f = {1 / f.two, 1 / f.three};
    } else {
      const auto [two, three] = cap(i, nu_from_mu(f));
      f = {two.bottom / two.top, three.bottom / three.top};
    }
    const Vec w = load_splat(crossings_[i].weight);
    const Vec f1 = 1 / nodes_[node1_[i]].field[0];
    deposit(i, w * (f.two + f.three + (kFields - 1.0)), {w * (f1 - f.three), w * (f1 - f.two)});
  }

  WK_INLINE void finish() {
    nodes_[run_.node_a].sum -= from_a_;
    nodes_[run_.node_b].sum -= from_b_;
  }

 private:
  // Keeps the compiler from redoing the subtraction, and its shift, for each crossing.
  WK_INLINE static Node<kFields> *opaque(Node<kFields> *pointer) {
    asm("" : "+r"(pointer));
    return pointer;
  }

  Node<kFields> a_, b_;
  Vec from_a_{}, from_b_{};
  EdgeRun run_;
  const std::int32_t *node1_;
  const Crossing *crossings_;
  Node<kFields> *nodes_, *minus_a_, *minus_b_;
};

// A crossing is one chain of dependent operations, longer than a processor's scheduler can hold.
// Each turn of these loops therefore takes several crossings one stage further.
template <int kFields, LaneKernels::Output kOutput>
void sum_crossings(Range<EdgeRun> runs, const std::int32_t *node1, const Crossing *crossings,
                   double *data) {
  for (const EdgeRun *run = runs.begin; run != runs.end; ++run) {
    Edge<kFields> edge(*run, node1, crossings, reinterpret_cast<Node<kFields> *>(data));
    const std::ptrdiff_t count = run->count;
    if constexpr (kOutput == LaneKernels::kLinewidth) {
      for (std::ptrdiff_t i = 0; i < count; ++i) edge.add_linewidth(i);
    } else if constexpr (kFields == 1) {
      Fraction term = edge.wave_term(0);
      for (std::ptrdiff_t i = 0; i < count; ++i) {
        const Vec g = term.top / term.bottom;
        if (i + 1 < count) term = edge.wave_term(i + 1);
        edge.deposit(i, g, {g, g});
      }
    } else {
      Fraction term = edge.quantum_term(0, nu_from_mu(edge.interpolate(0, 1)));
      Legs<Fraction> nu = nu_from_mu(edge.interpolate(edge.clamp(1), 1));
      Legs<Vec> mu = edge.interpolate(edge.clamp(2), 1);
      for (std::ptrdiff_t i = 0; i < count; ++i) {
        const Vec g = term.top / term.bottom;
        if (i + 1 < count) {
          term = edge.quantum_term(i + 1, nu);
          nu = nu_from_mu(mu);
          mu = edge.interpolate(edge.clamp(i + 3), 1);
        }
        edge.deposit(i, g, {g, g});
      }
    }
    edge.finish();
    node1 += count;
    crossings += count;
  }
}

}  // namespace
}  // namespace wk
