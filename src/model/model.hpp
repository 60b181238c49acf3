// What is known of a discretised equation besides Q. It never changes, so a solver shares it with
// its blocks of cells.
#pragma once

#include <functional>
#include <memory>

#include "model/invariants.hpp"
#include "support/error.hpp"
#include "support/parameters.hpp"
#include "support/simd.hpp"

namespace wk {

// How far Q lets a node sink below 0: until it lacks a share of the total energy, but at most by a
// share of max f.
struct Floor {
  // `holding_all` is the f at which the node would hold all the energy.
  double depth(double holding_all, double peak) const {
    return std::min(of_energy * holding_all, of_peak * peak);
  }

  double of_energy = 0, of_peak = 0;
};

// What an adaptive step should watch, for a given Q.
struct ErrorControl {
  bool keep_positive = false;  // the exact flow keeps f from falling below 0
  bool by_energy = false;      // a node matters by its energy, and not by its f
  Floor floor;
};

// The option that scales a collision term.
struct Coupling {
  // The tables hold the option's value, or 1 in place of 0. They must not underflow, since it may
  // rise later.
  static double tabled_for(double strength) {
    return strength > 0 ? std::max(strength, 1e-100) : 1;
  }

  // On the tables.
  double factor(double strength) const {
    if (!(strength >= 0) || std::isinf(strength))
      fail(WK_ERR_VALUE, option, " is ", strength, "; it must be finite and 0 or more");
    if (strength > 0 && !obstacle.empty()) fail(WK_ERR_MODEL, obstacle);
    return strength / tabled;
  }

  std::string_view option;
  double tabled;
  std::string obstacle{};  // why it can only be 0, if so
};

// The reasons to doubt a result that has this f: one line for each, with its cure.
using Doubts = std::function<std::string(const Nodes &nodes, const double *f)>;

// Why a run cannot go on from this f, or call it steady, with the cure. It is empty if it can.
using Breakdown = std::function<std::string(const double *f, const Strengths &, bool steady)>;

struct Model {
  // As the options give them. Fails if a term cannot have its own.
  Strengths strengths(const Parameters &options) const {
    Strengths result{};
    for (size_t i = 0; i < couplings.size(); ++i)
      result[i] = couplings[i].factor(options.real(couplings[i].option));
    return result;
  }

  // Those that hold at these strengths.
  std::vector<Invariant> invariants_with(const Strengths &strengths) const {
    std::vector<Invariant> result;
    for (const Invariant &invariant : invariants) {
      if (invariant.holds(strengths)) result.push_back(invariant);
    }
    return result;
  }

  std::unique_ptr<const Nodes> nodes;
  std::vector<Coupling> couplings;    // one for each term, in the order of Strengths
  std::vector<Invariant> invariants;  // the energy first, if Q keeps any
  Doubts doubts;
  Breakdown breakdown;  // may be null
  ErrorControl control;
  const char *method = "";
  Simd simd = Simd::kBaseline;
  bool quantum = false;
};

}  // namespace wk
