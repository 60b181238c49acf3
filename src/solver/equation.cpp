#include "solver/equation.hpp"

#include "support/finite.hpp"
#include "support/fp_env.hpp"
#include "time/linear/stage_solver.hpp"

namespace wk {

std::shared_ptr<Workspace> Workspace::fork() const {
  const Team alone(1, false);
  return std::make_shared<Workspace>(Workspace{
      model, collision->fork(alone), after_step ? after_step->fork(alone) : nullptr, alone, {}});
}

Index Workspace::bytes() const {
  return collision->usage().work_bytes + (after_step ? after_step->bytes() : 0);
}

Equation::Equation(std::shared_ptr<Workspace> workspace)
    : workspace_(std::move(workspace)), result_(nodes().size()) {}

Index Equation::forcing_bytes() const {
  return bytes_of(result_, terms_[kSource], terms_[kDamping], modulated_[kSource],
                  modulated_[kDamping]);
}

void Equation::check_finite(const double *values, const char *name, Index per_node) const {
  if (all_finite(values, nodes().size() * per_node, team())) return;
  Index i = 0;
  while (std::isfinite(values[i])) ++i;
  fail(WK_ERR_VALUE, name, " is ", values[i], " at index ", i / per_node, " (from 0), the node ",
       nodes().describe(i / per_node), "; every value must be finite");
}

Field &Equation::change_term(Term which) {
  forget_forcing();
  return terms_[which];
}

void Equation::set_modulation(Modulation modulation) {
  for (Field &term : modulated_) term.resize(modulation ? nodes().size() : 0);
  modulation_ = std::move(modulation);
  forget_forcing();
}

Forcing Equation::forcing(double time) {
  const auto data = [](const Field &term) { return term.empty() ? nullptr : term.data(); };
  if (!modulation_) return {data(terms_[kSource]), data(terms_[kDamping])};
  const Forcing result{modulated_[kSource].data(), modulated_[kDamping].data()};
  if (time == modulated_at_) return result;
  forget_forcing();
  const Index size = nodes().size();
  const auto ask = [&] {
    for (const Term which : {kSource, kDamping}) {
      std::fill(std::copy(terms_[which].begin(), terms_[which].end(), modulated_[which].begin()),
                modulated_[which].end(), 0.0);
    }
    const FpScope scope;  // a callback that yields may come back in another task's environment
    if (modulation_(time, modulated_[kSource].data(), modulated_[kDamping].data())) {
      fail(WK_STOPPED, "the forcing callback stopped the run when asked for time ", time,
           ", and the last whole step is kept; call again to go on");
    }
    for (const Term which : {kSource, kDamping}) {
      if (all_finite(modulated_[which].data(), size, team())) continue;
      const char *name = which == kSource ? "source" : "damping";
      check_finite(modulated_[which].data(), concat("the ", name, " at time ", time).c_str());
    }
  };
  ranks().together(
      ask, [&](Fingerprint &call) { call.add(result.source, size).add(result.damping, size); });
  modulated_at_ = time;
  return result;
}

bool Equation::forcing_jumps(double from, double to) {
  constexpr double kJump = 0.01;  // of a node's own value
  forcing(from);
  const Field before[2] = {modulated_[kSource], modulated_[kDamping]};
  forcing(to);
  const auto near = [](double a, double b) { return std::abs(a - b) <= kJump * std::abs(b); };
  const auto stays = [&](Term which) {
    return std::equal(before[which].begin(), before[which].end(), modulated_[which].begin(), near);
  };
  return !stays(kSource) || !stays(kDamping);
}

Collision &Equation::own_collision() {
  workspace_->collision->set_strengths(strengths_);
  return *workspace_->collision;
}

void Equation::collide(const double *f, double *q) {
  ++counts_.evaluations;
  own_collision().evaluate(f, q);
  ranks().sum(q, nodes().size());
  own_collision().complete(q);
}

void Equation::add_forcing(double time, const double *f, double *rate) {
  const Forcing terms = forcing(time);
  if (const double *source = terms.source)
    team().elementwise(nodes().size(), [=](Index i) { rate[i] += source[i]; });
  if (const double *damping = terms.damping)
    team().elementwise(nodes().size(), [=](Index i) { rate[i] -= damping[i] * f[i]; });
}

void Equation::derivative(double time, const double *f, double *rate) {
  collide(f, rate);
  add_forcing(time, f, rate);
}

void Equation::jacobian(const double *f, const BandView &matrix) {
  Linearisation &linear = *own_collision().linearisation();
  linear.linearise(f);
  linear.assemble(matrix);
}

void Equation::multiply(const double *change, double *result) {
  ++counts_.jacobian_products;
  own_collision().linearisation()->multiply(change, result);
}

bool Equation::request_derivative(double time, const double *f, double *rate, bool solving) {
  request_ = {Request::kDerivative, time, {f, strengths_, rate}};
  if (solving ? deferral_.during_solves : deferral_.derivatives) return false;
  derivative(time, f, rate);
  return true;
}

bool Equation::request_jacobian(const double *f) {
  const BandView &matrix = stage_solver().matrix();
  request_ = {Request::kJacobian, 0, {f, strengths_, matrix.data}};
  if (deferral_.during_solves) return false;
  jacobian(f, matrix);
  return true;
}

void Equation::deliver() {
  if (request_.kind != Request::kDerivative) return;
  ++counts_.evaluations;
  add_forcing(request_.time, request_.cell.f, request_.cell.result);
}

const Field &Equation::collision(const double *f) {
  collide(f, result_.data());
  return result_;
}

const Field &Equation::linewidth(const double *f) {
  own_collision().linewidth(f, result_.data());
  ranks().sum(result_.data(), nodes().size());
  return result_;
}

std::string Equation::warnings(const double *f) {
  return own_collision().doubts(f) + model().doubts(nodes(), f);
}

}  // namespace wk
