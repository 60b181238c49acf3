// The choice among the instruction sets that the inner loops are compiled for.
#pragma once

#include <string_view>

namespace wk {

enum class Simd { kBaseline, kAvx2, kAvx512 };

// The named one, or for "auto" the widest that this processor runs.
Simd choose_simd(std::string_view name);
const char *name_of(Simd simd);

// Of the three, only the first exists beyond x86.
#if defined(WK_X86_KERNELS)
#define WK_PICK_KERNELS(simd, family)        \
  ((simd) == Simd::kAvx512 ? kAvx512##family \
   : (simd) == Simd::kAvx2 ? kAvx2##family   \
                           : kBaseline##family)
#else
#define WK_PICK_KERNELS(simd, family) (static_cast<void>(simd), kBaseline##family)
#endif

}  // namespace wk
