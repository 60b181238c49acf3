// What all workspaces of the triads share.
#pragma once

#include "schemes/logarithmic/triads.hpp"

namespace wk {

struct TriadPlan {
  // It refers to ω for as long as it lives. Without kernels the sweeps take the plain loop.
  TriadPlan(const Canvas &on, Triads all, const Field &at_nodes, double constant,
            const LogKernels *tuned);

  bool blended() const { return form == TriadForm::kBlended; }
  SweepKernels pick(TriadMode mode, bool cells) const {
    return kernels.pick(form, mode, canvas.axes(), cells);
  }
  // By canvas index, with kSlack more on each side.
  const std::int32_t *node_at() const { return nodes.data() + kSlack; }
  // The numbers of scratch that the rows' kernels need.
  Index scratch_size(bool cells) const;

  // Sweeps the items from `first` to `last`.
  void sweep(const SweepKernels &with, Index first, Index last, const SweepView &view) const;

  Canvas canvas;
  Triads triads;
  const Field &omega;
  double c;
  TriadForm form;
  bool plain;
  const LogKernels &kernels;
  std::vector<std::int32_t> nodes;
  // ω at the centre of each cell, if every leg 3 lies at one. They then share its blended value.
  std::vector<double> centre_omega;
};

}  // namespace wk
