// The triads as a collision term.
#pragma once

#include "schemes/logarithmic/quadrature/quadrature.hpp"
#include "schemes/logarithmic/term.hpp"

namespace wk {

// It refers to the nodes for as long as it lives. Without kernels it takes the plain loop.
std::unique_ptr<Term> make_triad_term(const LogProblem &problem, const Nodes &nodes, Triads triads,
                                      const LogKernels *kernels);

// Without the triads themselves.
double triad_term_bytes(const LogProblem &problem);

}  // namespace wk
