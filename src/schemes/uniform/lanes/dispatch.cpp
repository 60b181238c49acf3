#include <string_view>
#include <vector>

#include "schemes/uniform/lanes/kernels.hpp"
#include "support/error.hpp"

namespace wk {

const LaneKernels &choose_kernels(const char *name) {
  std::vector<const LaneKernels *> usable;
#if defined(WK_X86_KERNELS) && !defined(WK_EMULATE_AVX512)
  if (__builtin_cpu_supports("avx512f")) usable.push_back(&kAvx512Kernels);
#endif
#if defined(WK_X86_KERNELS)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    usable.push_back(&kAvx2Kernels);
  }
#endif
  usable.push_back(&kBaselineKernels);
#if defined(WK_EMULATE_AVX512)
  usable.push_back(&kAvx512Kernels);
#endif

  const std::string_view wanted = name;
  std::vector<std::string_view> names{"auto"};
  for (const LaneKernels *kernels : usable) {
    if (wanted == "auto" || wanted == kernels->name) return *kernels;
    names.emplace_back(kernels->name);
  }
  fail(WK_ERR_VALUE, "this processor cannot run simd = ", name, "; use one of ", join(names, ", "));
}

}  // namespace wk
