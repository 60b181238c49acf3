// The quartets as a collision term.
#pragma once

#include "model/model.hpp"
#include "schemes/logarithmic/quadrature/quadrature.hpp"
#include "schemes/logarithmic/term.hpp"

namespace wk {

// It refers to the nodes for as long as it lives. Fails unless it fits beside `other_bytes`.
std::unique_ptr<Term> make_quartet_term(const LogProblem &problem, const Nodes &nodes, Simd simd,
                                        bool plain, double other_bytes);

// Collective. Adds the term's coupling, its invariant and its doubts to those of the triads, if
// there are any.
void describe_quartets(const Context &context, const Term &term, Model &model);

}  // namespace wk
