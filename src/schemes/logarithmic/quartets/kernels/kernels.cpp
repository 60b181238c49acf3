// One instruction set's kernels. The build defines WK_LANES and WK_QUARTET_KERNELS.
#include "schemes/logarithmic/quartets/kernels/kernels.hpp"

#include "schemes/logarithmic/quartets/kernels/sweeps.hpp"

namespace wk {

const QuartetKernels WK_QUARTET_KERNELS{
    kLanes,
    {{sum_one_f<HarmonicLeg, kQuartetGain>, sum_one_f<HarmonicLeg, kQuartetLossRates>,
      sum_one_f<HarmonicLeg, kQuartetJacobian>, sum_one_f<HarmonicLeg, kQuartetTangent>},
     {sum_one_f<QuinticLeg, kQuartetGain>, sum_one_f<QuinticLeg, kQuartetLossRates>,
      sum_one_f<QuinticLeg, kQuartetJacobian>, sum_one_f<QuinticLeg, kQuartetTangent>}},
    {{sum_jobs<HarmonicLeg, Layout::kManyF, kQuartetGain>,
      sum_jobs<HarmonicLeg, Layout::kManyF, kQuartetLossRates>,
      sum_jobs<HarmonicLeg, Layout::kManyF, kQuartetJacobian>},
     {sum_jobs<QuinticLeg, Layout::kManyF, kQuartetGain>,
      sum_jobs<QuinticLeg, Layout::kManyF, kQuartetLossRates>,
      sum_jobs<QuinticLeg, Layout::kManyF, kQuartetJacobian>}}};

}  // namespace wk
