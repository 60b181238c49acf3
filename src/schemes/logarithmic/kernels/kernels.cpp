// One instruction set's kernels. The build defines WK_LANES and WK_LOG_KERNELS.
#include "schemes/logarithmic/kernels/kernels.hpp"

#include "schemes/logarithmic/kernels/row_kernel.hpp"
#include "schemes/logarithmic/kernels/table_kernel.hpp"

namespace wk {

const LogKernels WK_LOG_KERNELS{
    kLanes - 1,
    {{sum_rows<false, false>, sum_rows<false, true>},
     {sum_rows<true, false>, sum_rows<true, true>}},
    {{{sum_table<OnLine, false, false>, sum_table<OnLine, false, true>},
      {sum_table<OnLine, true, false>, sum_table<OnLine, true, true>}},
     {{sum_table<OnPlane, false, false>, sum_table<OnPlane, false, true>},
      {sum_table<OnPlane, true, false>, sum_table<OnPlane, true, true>}}}};

}  // namespace wk
