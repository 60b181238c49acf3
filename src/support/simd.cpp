#include "support/simd.hpp"

#include <vector>

#include "support/error.hpp"

namespace wk {

const char *name_of(Simd simd) {
  return simd == Simd::kAvx512 ? "avx512" : simd == Simd::kAvx2 ? "avx2" : "baseline";
}

Simd choose_simd(std::string_view name) {
  std::vector<Simd> usable;
#if defined(WK_X86_KERNELS) && !defined(WK_EMULATE_AVX512)
  if (__builtin_cpu_supports("avx512f")) usable.push_back(Simd::kAvx512);
#endif
#if defined(WK_X86_KERNELS)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    usable.push_back(Simd::kAvx2);
#endif
  usable.push_back(Simd::kBaseline);
#if defined(WK_EMULATE_AVX512)
  usable.push_back(Simd::kAvx512);
#endif

  std::vector<std::string_view> names{"auto"};
  for (const Simd simd : usable) {
    if (name == "auto" || name == name_of(simd)) return simd;
    names.emplace_back(name_of(simd));
  }
  fail(WK_ERR_VALUE, "this processor cannot run simd = ", name, "; use one of ", join(names, ", "));
}

}  // namespace wk
