// A host whose FFTW, like MKL's wrappers, returns no plan.
#include <fftw3.h>

#include "common/suite.hpp"

fftw_plan fftw_plan_guru64_dft(int /*rank*/, const fftw_iodim64 * /*dims*/, int /*howmany_rank*/,
                               const fftw_iodim64 * /*howmany_dims*/, fftw_complex * /*in*/,
                               fftw_complex * /*out*/, int /*sign*/, unsigned /*flags*/) {
  return nullptr;
}

TEST(a_missing_plan_is_an_error) {
  for (const char *options :
       {"", "points=8 method=pair_fft", "points=8 method=convolution dealias=none"}) {
    CHECK_FAILS(try_create(options), WK_ERR_FFTW, "no plan", "MKL");
  }
}
