// A formula on the nodes of a mesh.
#pragma once

#include "base/mesh.hpp"
#include "case/formula.hpp"

class FieldFormula {
 public:
  // Components that the grid averages over are no variables. Any but the initial f may use t.
  FieldFormula(const Entry &entry, const Mesh &mesh);

  bool timed() const { return timed_; }
  // Refuses a value that is not finite.
  Values at(double time) const;

 private:
  Entry entry_;
  const Mesh &mesh_;
  Values variables_;  // node by node, without t
  std::unique_ptr<Formula> formula_;
  bool timed_;
};
