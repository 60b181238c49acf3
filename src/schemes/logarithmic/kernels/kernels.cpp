// One instruction set's kernels. The build defines WK_LANES and WK_LOG_KERNELS.
#include "schemes/logarithmic/kernels/kernels.hpp"

#include "schemes/logarithmic/kernels/blend_kernel.hpp"
#include "schemes/logarithmic/kernels/column_kernel.hpp"
#include "schemes/logarithmic/kernels/table_kernel.hpp"

namespace wk {
namespace {

template <class P>
SweepKernels kernels_of() {
  if constexpr (P::kCells && P::kTangent) {
    return {};
  } else if constexpr (P::kJacobian && !P::kCells) {
    return {nullptr, sum_table<P>, add_columns<P>};
  } else if constexpr (P::kJacobian || P::kAxes == 1) {
    return {sum_patches<P>, sum_table<P>, nullptr};
  } else {
    return {sum_rows<P>, sum_table<P>, nullptr};
  }
}

template <TriadForm kForm, TriadMode kMode>
SweepKernels pick_layout(int axes, bool cells) {
  if (axes == 1) {
    return cells ? kernels_of<Physics<kForm, kMode, 1, true>>()
                 : kernels_of<Physics<kForm, kMode, 1, false>>();
  }
  return cells ? kernels_of<Physics<kForm, kMode, 2, true>>()
               : kernels_of<Physics<kForm, kMode, 2, false>>();
}

template <TriadForm kForm>
SweepKernels pick_mode(TriadMode mode, int axes, bool cells) {
  return mode == TriadMode::kGain      ? pick_layout<kForm, TriadMode::kGain>(axes, cells)
         : mode == TriadMode::kLoss    ? pick_layout<kForm, TriadMode::kLoss>(axes, cells)
         : mode == TriadMode::kTangent ? pick_layout<kForm, TriadMode::kTangent>(axes, cells)
                                       : pick_layout<kForm, TriadMode::kJacobian>(axes, cells);
}

SweepKernels pick(TriadForm form, TriadMode mode, int axes, bool cells) {
  return form == TriadForm::kLinear    ? pick_mode<TriadForm::kLinear>(mode, axes, cells)
         : form == TriadForm::kBlended ? pick_mode<TriadForm::kBlended>(mode, axes, cells)
                                       : pick_mode<TriadForm::kSixth>(mode, axes, cells);
}

}  // namespace

const LogKernels WK_LOG_KERNELS{kLanes, kLanes - 1, pick, set_beta, set_blend, set_centres};

}  // namespace wk
